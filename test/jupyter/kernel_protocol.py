"""Cells and the messaging protocol, as jupyter_client sees them."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

PATIENCE = 60
SPIN = 'console.log("go"); while (true);'


class Kernel:
    def __init__(self, scheme=None, **options):
        self.folder = tempfile.TemporaryDirectory()
        if options.get("transport") == "ipc":
            options["ip"] = os.path.join(self.folder.name, "k")
        self.manager = KernelManager(kernel_name="sojourn", **options)
        if scheme:
            self.manager.session.signature_scheme = scheme
        self.manager.start_kernel(cwd=self.folder.name)
        self.client = self.manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(PATIENCE)

    def close(self):
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)
        self.folder.cleanup()

    def published(self, request, until="idle"):
        """The messages for a request, until the kernel is idle or has printed `until`."""
        messages = []
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") != request:
                continue
            content = message["content"]
            if content.get("execution_state") == until or until in content.get("text", ""):
                return messages
            if message["msg_type"] != "status":
                messages.append(message)

    def reply(self, request):
        while True:
            message = self.client.get_shell_msg(timeout=PATIENCE)
            if message["parent_header"]["msg_id"] == request:
                return message["content"]

    def run(self, code, **options):
        request = self.client.execute(code, **options)
        return self.published(request), self.reply(request)

    def value(self, code):
        messages, reply = self.run(code)
        assert reply["status"] == "ok", reply
        return messages[-1]["content"]["data"]["text/plain"]

    def traceback(self, code):
        return re.sub(r"\x1b\[[\d;]*m", "", "\n".join(self.run(code)[1]["traceback"]))

    def start(self, code):
        request = self.client.execute(code)
        self.published(request, until="go")
        return request

    def control(self, kind, **content):
        self.client.control_channel.send(self.client.session.msg(kind, content))
        return self.client.get_control_msg(timeout=5)["content"]


class WithKernel(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.kernel = Kernel()
        cls.addClassCleanup(cls.kernel.close)


class Cells(WithKernel):
    def test_an_interrupted_cell_keeps_its_names_and_their_types(self):
        request = self.kernel.start(
            'const rows: number[] = [];\nconsole.log("go");\nfor (;;) if (rows.length < 3) rows.push(1);\nconst unreached = 1;'
        )
        time.sleep(0.2)
        self.kernel.manager.interrupt_kernel()
        reply = self.kernel.reply(request)
        self.assertEqual(reply["ename"], "Interrupted")
        self.assertIn("line 3", reply["traceback"][1])
        self.assertEqual(self.kernel.value("rows.length"), "3")
        self.assertIn("not assignable", self.kernel.traceback('rows.push("a")'))
        self.assertIn("Cannot find name 'unreached'", self.kernel.traceback("unreached"))

    def test_a_failed_cell_leaves_what_it_did_not_reach_as_it_was(self):
        self.kernel.run('const kept = "text", changed = "text";')
        self.kernel.run('await null; const changed = 1, broken = JSON.parse("{"); const kept = 2;')
        self.assertEqual(self.kernel.value("kept.toUpperCase() + changed.toFixed(1)"), "TEXT1.0")

    def test_a_var_in_a_block_reaches_later_cells(self):
        self.kernel.run(
            'for (var turn = 0; turn < 3; turn++) { if (turn) { var word = "a" + turn; } }'
        )
        self.assertEqual(self.kernel.value("word + turn"), "a23")
        self.assertIn("does not exist on type 'string'", self.kernel.traceback("word.toFixed()"))

    def test_an_error_shows_cells_lines_and_sources(self):
        first = self.kernel.run(
            "type Row = {\n  b?: any;\n};\n\nconst fig: any = {};\nasync function draw(row: Row) {\n  await null;\n  return fig.show(row);\n}"
        )[1]
        second = first["execution_count"] + 1
        self.assertEqual(
            self.kernel.traceback("// Now\nawait draw({});").split("\n"),
            [
                "TypeError: fig.show is not a function",
                f"  Cell [{second - 1}], line 8, in draw",
                "    return fig.show(row);",
                f"  Cell [{second}], line 2",
                "    await draw({});",
            ],
        )

    def test_what_node_offers_compiles(self):
        code = '[3, 1].toSorted().with(0, 2).findLast((x) => x < 3) + Float64Array.of(1).toReversed()[0] + Number("a".isWellFormed())'
        self.assertEqual(self.kernel.value(code), "4")

    def test_modules_and_their_places(self):
        folder = Path(self.kernel.folder.name).resolve()
        (folder / "inner.ts").write_text("export const here: string = import.meta.url;")
        (folder / "helper.ts").write_text(
            'import { here } from "./inner.ts";\ninterface A {}\nexport const where = () => here;\nexport function fail(): never {\n  throw new Error("no");\n}'
        )
        self.assertEqual(
            self.kernel.value(
                'import "./helper.ts"; import { where, fail } from "./helper.ts"; where()'
            ),
            (folder / "inner.ts").as_uri(),
        )
        self.assertIn(
            'helper.ts, line 5, in fail\n    throw new Error("no");',
            self.kernel.traceback("fail()"),
        )
        self.assertEqual(
            self.kernel.value("[__dirname, import.meta.dirname].join()"), f"{folder},{folder}"
        )
        self.assertEqual(
            self.kernel.value('new URL("a.csv", import.meta.url).href'), (folder / "a.csv").as_uri()
        )

    def test_a_prompt_asks_the_front_end(self):
        readline = 'await require("node:readline/promises").createInterface({ input: process.stdin }).question("Name? ")'
        for code in ['prompt("Name? ")', readline]:
            request = self.kernel.client.execute(code, allow_stdin=True)
            self.assertEqual(
                self.kernel.client.get_stdin_msg(timeout=PATIENCE)["content"],
                {"prompt": "Name? ", "password": False},
            )
            self.kernel.client.input("Ada")
            self.assertEqual(
                self.kernel.published(request)[-1]["content"]["data"]["text/plain"], "Ada"
            )
        request = self.kernel.client.execute("input()", allow_stdin=True)
        self.kernel.client.get_stdin_msg(timeout=PATIENCE)
        self.kernel.manager.interrupt_kernel()
        self.assertEqual(self.kernel.reply(request)["ename"], "Interrupted")
        self.assertIn(
            "Nobody is there", self.kernel.run("prompt()", allow_stdin=False)[1]["evalue"]
        )

    def test_help_inside_brackets_is_the_signature(self):
        self.kernel.run('import { solve, paperModel } from "sojourn/core";')
        for code in [
            "solve(|",
            "solve(|)",
            'solve(paperModel("a"), { | })',
            'solve(paperModel("a"), |',
        ]:
            reply = self.kernel.reply(
                self.kernel.client.inspect(code.replace("|", ""), code.index("|"))
            )
            self.assertRegex(reply["data"]["text/plain"], r"solve\(model: ", code)


class Protocol(WithKernel):
    def test_a_busy_kernel_beats_answers_and_is_interrupted_by_message(self):
        spec = KernelSpecManager().get_kernel_spec("sojourn")
        self.assertEqual(spec.interrupt_mode, "message")
        request = self.kernel.start(SPIN)
        time.sleep(2.5)
        self.assertTrue(self.kernel.client.hb_channel.is_beating())
        self.assertEqual(self.kernel.control("kernel_info_request")["implementation"], "sojourn")
        self.assertEqual(self.kernel.control("interrupt_request"), {"status": "ok"})
        self.assertEqual(self.kernel.reply(request)["ename"], "Interrupted")

    def test_an_interrupt_frees_a_timer_and_a_child_process(self):
        for code in [
            f"await new Promise(() => setTimeout(() => {{ {SPIN} }}))",
            f"await Promise.resolve().then(() => {{ {SPIN} }})",
            'console.log("go"); require("node:child_process").execSync("sleep 100")',
        ]:
            request = self.kernel.start(code)
            time.sleep(0.2)
            self.kernel.manager.interrupt_kernel()
            self.assertEqual(self.kernel.reply(request)["ename"], "Interrupted", code)
            self.assertEqual(self.kernel.value("1"), "1")

    def test_silent_publishes_nothing(self):
        count = self.kernel.run("1")[1]["execution_count"]
        for code in [
            'console.log("a"); require("sojourn/widgets").display(1); var quiet = 5; 2',
            "throw 1",
        ]:
            messages, reply = self.kernel.run(code, silent=True)
            self.assertEqual((messages, reply["execution_count"]), ([], count))
        self.assertEqual(self.kernel.value("quiet"), "5")

    def test_user_expressions(self):
        answers = self.kernel.run(
            "const six = 6;", user_expressions={"good": "{ a: six * 7 }", "bad": "seven"}
        )[1]["user_expressions"]
        self.assertEqual(
            answers["good"], {"status": "ok", "data": {"text/plain": "{ a: 42 }"}, "metadata": {}}
        )
        self.assertEqual(
            (answers["bad"]["status"], answers["bad"]["ename"]), ("error", "TypeScriptError")
        )

    def test_an_aborted_reply_is_complete(self):
        failed, skipped = [self.kernel.client.execute(code) for code in ["throw 1", "1"]]
        count = self.kernel.reply(failed)["execution_count"]
        reply = self.kernel.reply(skipped)
        self.assertEqual(
            (reply["status"], reply["execution_count"], reply["user_expressions"]),
            ("aborted", count, {}),
        )

    def test_is_complete(self):
        cases = {
            "complete": ["1", "", "f(`a`)"],
            "incomplete": [
                "`a",
                "`a ${1 +",
                "`a\n\n",
                "/* a",
                "if (a) {",
                "[1,",
                "1 +",
                "f(a, // b",
            ],
            "invalid": ["1 +* 2", "}", "const = 1", '"a\n"', "f(]"],
        }
        for status, codes in cases.items():
            for code in codes:
                self.assertEqual(
                    self.kernel.reply(self.kernel.client.is_complete(code))["status"], status, code
                )

    def test_a_finished_progress_bar_leaves_no_empty_output(self):
        work = 'const { simulate, paperModel } = require("sojourn/core"); simulate(paperModel("a"), { batches: 6e6 }); 1'
        alone, after = [self.kernel.run(code)[0] for code in [work, f'console.log("a"); {work}']]
        self.assertEqual(
            [one["msg_type"] for one in alone[-2:]], ["clear_output", "execute_result"]
        )
        self.assertNotIn("clear_output", [one["msg_type"] for one in after])
        self.assertRegex(after[-2]["content"]["data"]["text/plain"], r"^Simulating: [\d.]+ s$")

    def test_the_kernelspec_has_logos(self):
        folder = Path(KernelSpecManager().get_kernel_spec("sojourn").resource_dir)
        for name in ["logo-32x32.png", "logo-64x64.png"]:
            self.assertEqual((folder / name).read_bytes()[1:4], b"PNG")
        self.assertIn("<svg", (folder / "logo-svg.svg").read_text())


class Life(unittest.TestCase):
    def test_ipc_and_another_signature_scheme_and_a_shutdown_while_busy(self):
        kernel = Kernel(transport="ipc", scheme="hmac-sha512")
        self.addCleanup(kernel.close)
        self.assertEqual(kernel.value("6 * 7"), "42")
        kernel.start(SPIN)
        self.assertEqual(
            kernel.control("shutdown_request", restart=False), {"status": "ok", "restart": False}
        )
        self.assertEqual(kernel.manager.provisioner.process.wait(10), 0)

    def test_a_busy_kernel_ends_with_its_parent(self):
        script = "from kernel_protocol import *; k = Kernel(); k.start(SPIN); print(k.manager.provisioner.pid, flush=True); time.sleep(99)"
        with subprocess.Popen(
            [sys.executable, "-B", "-c", script], cwd=Path(__file__).parent, stdout=subprocess.PIPE
        ) as parent:
            status = Path(f"/proc/{int(parent.stdout.readline())}/stat")
            parent.send_signal(signal.SIGKILL)
            deadline = time.time() + 20
            while status.exists() and ") Z " not in status.read_text():
                self.assertLess(time.time(), deadline)
                time.sleep(0.1)


if __name__ == "__main__":
    unittest.main()
