"""The cases of jupyter_kernel_test that apply to this kernel. It has no pager."""

import unittest

import jupyter_kernel_test


class SojournKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "sojourn"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = 'console.log("hello, world")'
    code_stderr = 'console.error("oops")'
    completion_samples = [{"text": "Math.hyp", "matches": {"hypot"}}]
    complete_code_samples = ["1", "const a = 1;"]
    incomplete_code_samples = ["function f() {", "[1,"]
    invalid_code_samples = ["1 +* 2"]
    code_generate_error = 'throw new Error("oops")'
    code_execute_result = [{"code": "6 * 7", "result": "42"}]
    code_display_data = [
        {"code": 'require("sojourn/widgets").display([{ a: 1 }])', "mime": "text/html"},
        {"code": 'require("tslab").display.html("<b>a</b>")', "mime": "text/html"},
    ]
    code_history_pattern = "6 ?*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "parseInt"


if __name__ == "__main__":
    unittest.main()
