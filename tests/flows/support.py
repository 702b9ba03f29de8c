"""Run crossdock as a person would, and listen as their phone would."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import psutil
import pytest
from click.testing import CliRunner

from crossdock.cli import cli
from schemas.options import PlanOptions

QUICK = PlanOptions(iterations=2000, threads=1)
QUICK_FLAGS = ("--iterations", "2000", "--threads", "1")
CROSSDOCK = (sys.executable, "-m", "crossdock")
TIMEOUT_SECONDS = 400
INSTALLED = (shutil.which("crossdock", path=sysconfig.get_path("scripts")),)

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def invoke(*words):
    return CliRunner().invoke(cli, [str(word) for word in words])


def summary(site, date):
    return json.loads((site.plan(date) / "summary.json").read_text("utf-8"))


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(look):
    """The first true result of `look`. A server that is not up yet counts as false."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if found := look():
                return found
        time.sleep(0.3)
    pytest.fail("waited in vain")


def prefect_environment(home, **more):
    """Nothing of the developer's own Prefect, and short polls."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return inherited | {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
        "PREFECT_WORKER_QUERY_SECONDS": "1",
        "PREFECT_RUNNER_POLL_FREQUENCY": "1",
        **more,
    }


def run(words, env, **more):
    words = [str(word) for word in words]
    return subprocess.run(
        words, env=env, capture_output=True, encoding="utf-8", timeout=TIMEOUT_SECONDS, **more
    )


@contextmanager
def started(words, env, log, **more):
    """A process whose output goes to `log`. It and all that it started are killed at the end."""
    with log.open("w") as output:
        process = psutil.Popen(
            [str(word) for word in words],
            env=env,
            stdout=output,
            stderr=output,
            start_new_session=True,
            **more,
        )
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            kill([process, *process.children(recursive=True)])
        process.wait()
        print(log.read_text("utf-8"))  # pytest shows it if the test fails.


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def are_gone(processes):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(is_gone, processes))


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)


def with_impostors(folder):
    """A working folder with a person's own Python files, which fail if they are run."""
    (folder / "crossdock").mkdir(parents=True)
    for name in "tasks", "flows", "solver", "schemas", "signal", "crossdock/__init__":
        (folder / f"{name}.py").write_text(f"raise SystemExit('{name}.py of the working folder was run')")
    return folder


def is_being_planned(site, date):
    return any(site.root.rglob(f"{date}.lock"))


class Phone:
    """A webhook on loopback that keeps the notifications and heartbeats sent to it."""

    def __init__(self):
        self.messages, self.beats, self.refusals, self.refused = [], [], [], []
        self.is_down, self.most_characters = False, 10**6
        phone = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                is_too_long = len(message.get("message") or message["text"]) > phone.most_characters
                self.answer(phone.messages, message, 400 if is_too_long else 200)

            def do_GET(self):
                self.answer(phone.beats, self.path, 200)

            def answer(self, kept, what, status):
                status = 503 if phone.is_down else phone.refusals.pop() if phone.refusals else status
                if status == 200:
                    kept.append(what)
                elif kept is phone.messages:
                    phone.refused.append(what)
                self.send_response(status)
                self.end_headers()

            def log_message(self, *args):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.host = f"127.0.0.1:{self.server.server_port}"
        self.url, self.heartbeat = f"json://planner:s3cret@{self.host}/hook", f"http://{self.host}/s3cret"
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.server.shutdown()
        self.server.server_close()

    def about(self, words):
        return next((message for message in self.messages if words in message["title"]), None)


class Api:
    """As much of Prefect's REST API as the tests need."""

    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}/api"

    def ask(self, method, path, body=None):
        # While its SQLite file is busy the server answers 503, and expects to be asked again.
        for _ in range(20):
            response = httpx.request(
                method, self.url + path, json=body, timeout=TIMEOUT_SECONDS, trust_env=False
            )
            if response.status_code != httpx.codes.SERVICE_UNAVAILABLE:
                break
            time.sleep(0.5)
        return response.raise_for_status().json() if response.content else None

    def deployments(self):
        return {found["name"]: found for found in self.ask("POST", "/deployments/filter", {})}

    def trigger(self, name, scheduled=None, **parameters):
        body = {"parameters": parameters}
        if scheduled:
            body["state"] = {"type": "SCHEDULED", "state_details": {"scheduled_time": scheduled.isoformat()}}
        return self.ask("POST", f"/deployments/{self.deployments()[name]['id']}/create_flow_run", body)

    def state(self, run):
        return self.ask("GET", f"/flow_runs/{run['id']}")["state"]

    def runs(self, name):
        wanted = {"deployments": {"name": {"any_": [name]}}, "sort": "EXPECTED_START_TIME_ASC"}
        return self.ask("POST", "/flow_runs/filter", wanted)

    def final_state(self, run):
        def state():
            state = self.state(run)
            return state if state["type"] in {"COMPLETED", "FAILED", "CRASHED", "CANCELLED"} else None

        return eventually(state)

    def belonging_to(self, run, what):
        return self.ask("POST", f"/{what}/filter", {"flow_runs": {"id": {"any_": [run["id"]]}}})
