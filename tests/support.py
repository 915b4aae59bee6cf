"""A small client of the kernel, on jupyter_client."""

import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
from jupyter_client.manager import KernelManager

ROOT = Path(__file__).resolve().parent.parent
WEFT = Path(os.environ.get("WEFT") or ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/weft").resolve()
SHIPPED = ROOT / "python/data/data/share/jupyter"
# Only a hang takes this long. The first Rust cell builds the library.
PATIENCE = 900


def weft(*args, env=None, cwd=None):
    return subprocess.run(
        [WEFT, *args],
        env=os.environ | (env or {}),
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@dataclass
class Result:
    reply: dict
    messages: list

    @property
    def kinds(self):
        return [message["msg_type"] for message in self.messages]

    def contents(self, kind):
        return [message["content"] for message in self.messages if message["msg_type"] == kind]

    def stream(self, name):
        return "".join(content["text"] for content in self.contents("stream") if content["name"] == name)

    def shown(self, mime_type="text/plain"):
        """The results, without progress lines."""
        return [each["data"].get(mime_type) for each in self.contents("display_data") if not each["transient"]]


class Kernel:
    def __init__(self, env=None, cwd=None, **options):
        self.manager = KernelManager(kernel_name="weft", **options)
        self.manager.start_kernel(env=os.environ | (env or {}), cwd=cwd)
        self.client = self.manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(timeout=PATIENCE)

    @property
    def process(self):
        return self.manager.provisioner.process

    def close(self):
        self.client.stop_channels()
        if self.manager.has_kernel:
            self.manager.shutdown_kernel()

    def send(self, kind, content):
        message = self.client.session.msg(kind, content)
        self.client.shell_channel.send(message)
        return message["header"]["msg_id"]

    def messages(self, request):
        """What a request broadcasts, up to `idle`."""
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") == request:
                yield message
                if message["content"].get("execution_state") == "idle":
                    return

    def wait_for(self, request, kind):
        return next(message for message in self.messages(request) if message["msg_type"] == kind)

    def result(self, request):
        messages = list(self.messages(request))
        while True:
            reply = self.client.get_shell_msg(timeout=PATIENCE)
            if reply["parent_header"]["msg_id"] == request:
                return Result(reply["content"], messages)

    def ask(self, kind, **content):
        return self.result(self.send(kind, content)).reply

    def run(self, code, **options):
        return self.result(self.client.execute(code, **options))

    def ok(self, code, **options):
        result = self.run(code, **options)
        assert result.reply["status"] == "ok", result.reply.get("evalue", "") + result.stream("stderr")
        return result

    def fails(self, code):
        result = self.run(code)
        assert result.reply["status"] == "error"
        return result
