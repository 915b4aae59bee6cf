//! Writes notebooks in format 4.5, for Weft's kernel.

use serde_json::{Value, json};

pub fn markdown(source: &str) -> Value {
    json!({ "cell_type": "markdown", "metadata": {}, "source": source })
}

pub fn code(source: &str) -> Value {
    json!({ "cell_type": "code", "execution_count": null, "metadata": {}, "outputs": [], "source": source })
}

/// The text of an `.ipynb` file. The cells are numbered, because an exercise's id may be no valid id for a cell.
pub fn notebook(cells: impl Iterator<Item = Value>) -> String {
    let numbered = cells.zip(1..).map(|(mut cell, number)| {
        cell["id"] = format!("cell-{number}").into();
        cell
    });
    let notebook = json!({
        "cells": numbered.collect::<Value>(),
        "metadata": { "kernelspec": { "display_name": "Weft", "language": "rust", "name": "weft" } },
        "nbformat": 4,
        "nbformat_minor": 5,
    });
    format!("{notebook:#}\n")
}
