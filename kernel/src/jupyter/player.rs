//! The boards of `%play` in a notebook, kept in step with the session.

mod layout;

use std::collections::VecDeque;

use serde_json::{Map, Value, json};
use uuid::Uuid;

use super::content::bundle;
use super::message::Request;
use super::outbox::Outbox;
use super::widgets::{Gesture, Widgets};
use crate::play::Board;
use crate::session::Session;
use layout::{Action, Actions};

/// Nobody tells a kernel when an output is gone, so the oldest boards give way to their stills.
const MOST_PLAYERS: usize = 16;
/// JupyterLab shows an error for a widget whose kernel has ended. This puts the still in its place.
const UNDERSTUDY_STYLE: &str = include_str!("player/understudy.css");

pub struct Players {
    widgets: Widgets,
    players: VecDeque<Player>,
}

struct Player {
    /// The ID of its outermost box, with which the IDs of all its widgets start.
    id: String,
    board: Board,
    actions: Actions,
}

impl Players {
    pub fn new(outbox: Outbox) -> Players {
        Players { widgets: Widgets::new(outbox), players: VecDeque::new() }
    }

    /// Creates the widgets of a board, and gives the displays that show it.
    pub fn open(&mut self, board: &Board, cause: &Request) -> [Value; 2] {
        if self.players.len() == MOST_PLAYERS
            && let Some(oldest) = self.players.pop_front()
        {
            self.widgets.close(cause, &oldest.id);
        }
        let id = Uuid::new_v4().simple().to_string();
        let actions = layout::draw(&mut self.widgets, cause, &id, board, true);
        let mut live = bundle(board.still());
        let still = live["text/html"].as_str().unwrap_or_default();
        let understudy = format!(
            r#"<div class="weft-still" hidden style="display:none">{still}</div><style>{UNDERSTUDY_STYLE}</style>"#
        );
        live["application/vnd.jupyter.widget-view+json"] =
            json!({"model_id": id, "version_major": 2, "version_minor": 0});
        self.players.push_back(Player { id, board: board.clone(), actions });
        [live, json!({"text/plain": "", "text/html": understudy})]
    }

    /// Catches up with what a cell has done.
    pub fn refresh(&mut self, session: &Session, cause: &Request) {
        if !self.players.is_empty() {
            self.show(session.board().as_ref(), cause);
        }
    }

    pub fn comms(&self, target: Option<&str>) -> Map<String, Value> {
        self.widgets.comms(target)
    }

    /// Deals with a comm message, which may be a move.
    pub fn receive(&mut self, request: &Request, session: &mut Session) {
        let Some((widget, gesture)) = self.widgets.receive(request) else { return };
        match self.players.iter().find_map(|player| player.command(widget, &gesture)) {
            Some(command) => self.show(session.press(&command).as_ref(), request),
            None => self.refresh(session, request),
        }
    }

    fn show(&mut self, current: Option<&Board>, cause: &Request) {
        for player in &mut self.players {
            let own = current.filter(|board| board.subject == player.board.subject);
            if let Some(board) = own {
                player.board = board.clone();
            }
            player.actions = layout::draw(&mut self.widgets, cause, &player.id, &player.board, own.is_some());
        }
    }
}

impl Player {
    fn command(&self, widget: &str, gesture: &Gesture) -> Option<String> {
        match (self.actions.get(widget)?, gesture) {
            (Action::Run(command), Gesture::Click) => Some(command.clone()),
            (Action::Seek, Gesture::Pick(steps)) => self.board.seek(*steps),
            (Action::Choose(commands), Gesture::Pick(entry)) => commands.get(entry.checked_sub(1)?).cloned(),
            _ => None,
        }
    }
}
