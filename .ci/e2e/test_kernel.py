import json

import jupyter_kernel_test
import pytest
from jupyter_client.manager import start_new_kernel

PRINT = '%%\nfmt.Println("hello, world")'


@pytest.fixture(scope="module", autouse=True)
def kernelspec(binary, tmp_path_factory):
    data = tmp_path_factory.mktemp("jupyter")
    (data / "kernels/standby").mkdir(parents=True)
    spec = {"argv": [str(binary), "kernel", "{connection_file}"], "display_name": "test", "interrupt_mode": "message"}
    (data / "kernels/standby/kernel.json").write_text(json.dumps(spec))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(data))
        yield


class TestProtocol(jupyter_kernel_test.KernelTests):
    kernel_name = "standby"
    language_name = "go"
    file_extension = ".go"
    code_hello_world = PRINT
    code_stderr = '%%\nfmt.Fprintln(os.Stderr, "oops")'
    code_generate_error = "%%\nundefined()"
    # What viz.Show writes, without the library.
    code_display_data = [
        {
            "code": '%%\nfmt.Println(os.Getenv("HOTUNE_DISPLAY_MARK") + `{"data":{"text/html":"x"}}`)',
            "mime": "text/html",
        }
    ]


def test_interrupt_restart_and_shutdown():
    manager, client = start_new_kernel(kernel_name="standby")

    def status(code):
        return client.execute_interactive(code, timeout=60)["content"]["status"]

    def interrupt_when_running(message):
        if message["msg_type"] == "stream":
            manager.interrupt_kernel()

    try:
        assert status("func kept() {}") == "ok"
        reply = client.execute_interactive(PRINT + "\nfor {}", output_hook=interrupt_when_running, timeout=60)
        assert "interrupted" in reply["content"]["evalue"]
        assert status("%%\nkept()") == "ok"
        manager.restart_kernel()
        client.wait_for_ready(60)
        assert status("%%\nkept()") == "error"
        assert client.shutdown(reply=True, timeout=60)["content"]["status"] == "ok"
        assert manager.provisioner.process.wait(60) == 0
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
