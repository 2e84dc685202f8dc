"""The TypeScript engine, in an embedded V8. Each process starts one when it first needs it."""

import asyncio
import atexit
import concurrent.futures
import itertools
import json
import os
import threading
import time
from collections.abc import Callable
from importlib.resources import files
from typing import Any, cast

# The layout of the memory that is shared during a callback: see channel.ts.
TURN, LENGTH, INTERRUPTED = range(3)
ENGINE, PYTHON = range(2)
MESSAGE = 12

Reply = dict[str, Any]


def asset(name: str) -> str:
    return (files("sojourn") / name).read_text("utf-8")


class Engine:
    def __init__(self) -> None:
        from py_mini_racer import DEFAULT_V8_FLAGS, init_mini_racer, mini_racer

        # With no threads of its own, V8 leaves WebAssembly at its quick first compilation.
        # The young generation gets the size that it has in Node.
        init_mini_racer(
            flags=[*DEFAULT_V8_FLAGS, "--no-liftoff", "--min-semi-space-size=16"],
            ignore_duplicate_init=True,
        )
        #: Held for the whole of a request. A callback may make further ones.
        self.lock = threading.RLock()
        #: The ids of the objects that Python has let go since the last request.
        self.released: list[int] = []
        self._depth = 0
        self._uploads = itertools.count(-1, -1)
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, name="sojourn", daemon=True).start()
        self._context = mini_racer(self._loop)
        self._v8: Any = self._context.__enter__()
        self._v8.eval(asset("engine.js") + ";null")
        self._memory = cast(memoryview, self._v8.eval("sojourn.shared"))
        self._flags = self._memory[:MESSAGE].cast("i")

    def close(self) -> None:
        self._flags[INTERRUPTED] = 1
        self._context.__exit__(None, None, None)

    def upload(self, data: bytes) -> int:
        """Copies bytes into the engine, for the next request, and gives their id."""
        key = next(self._uploads)
        buffer = self._v8.eval(f"sojourn.allocate({key}, {len(data)}){'' if data else ',null'}")
        if data:
            buffer[:] = data
        return key

    def request(self, text: str, on_callback: Callable[[Reply], str] | None) -> Reply:
        """Sends a request. `on_callback` answers the engine's calls of Python functions."""
        if self._depth > 0:
            self._pass(f'{{"request":{text}}}')
            return self._reply(None, on_callback)
        code = f"sojourn.call({json.dumps(text)})"
        future = asyncio.run_coroutine_threadsafe(self._evaluate(code), self._loop)
        try:
            return self._reply(future, on_callback)
        except BaseException:
            self._flags[INTERRUPTED] = 1
            future.cancel()
            self._v8.eval("sojourn.recover()")
            self._flags[TURN] = self._flags[INTERRUPTED] = 0
            raise

    async def _evaluate(self, code: str) -> str:
        reply = await self._v8.eval_cancelable(code)
        return reply if isinstance(reply, str) else str(await reply)

    def _reply(
        self,
        future: concurrent.futures.Future[str] | None,
        on_callback: Callable[[Reply], str] | None,
    ) -> Reply:
        while True:
            if self._flags[TURN] == PYTHON:
                reply: Reply = json.loads(
                    bytes(self._memory[MESSAGE : MESSAGE + self._flags[LENGTH]])
                )
                if "callback" not in reply or not on_callback:
                    return reply
                self._depth += 1
                try:
                    self._pass(on_callback(reply))
                finally:
                    self._depth -= 1
            elif not future:
                time.sleep(5e-5)
            # A wait with no end could not be interrupted on Windows.
            elif concurrent.futures.wait([future], 1e-4 if on_callback else 0.1).done:
                return cast(Reply, json.loads(future.result()))

    def _pass(self, text: str) -> None:
        self._memory[MESSAGE : MESSAGE + len(text)] = text.encode("ascii")
        self._flags[LENGTH] = len(text)
        self._flags[TURN] = ENGINE


_engines: dict[int, Engine] = {}
_starting = threading.Lock()


def engine() -> Engine:
    """This process's own. A forked one cannot use its parent's, whose threads it lacks."""
    process = os.getpid()
    if process not in _engines:
        with _starting:
            if process not in _engines:
                own = _engines[process] = Engine()
                atexit.register(lambda: os.getpid() == process and own.close())  # type: ignore[func-returns-value]
    return _engines[process]
