"""Keep JupyterLab from rewriting a notebook that nobody has changed.

When a notebook is opened, JupyterLab copies the kernel's name and its version of Go into the
metadata, and then saves the file in its own layout. Version control would show that as a change.
"""

from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from nbformat import from_dict
from tornado.web import HTTPError

Json = dict[str, Any]


def keep_kernel_metadata(notebook: Json, stored: Json) -> None:
    """Put back what the stored metadata says of the kernel, unless another has been chosen."""
    old = stored["metadata"]
    new = notebook.setdefault("metadata", {})
    if old.get("kernelspec", {}).get("name") != new.get("kernelspec", {}).get("name"):
        return
    for key in ("kernelspec", "language_info"):
        new.pop(key, None)
        if key in old:
            new[key] = old[key]


def stored_content(notebook: Json, with_ids: bool) -> Json:
    """Return the notebook without the keys that Jupyter adds to the cells when it reads them."""
    cells = []
    for cell in notebook["cells"]:
        metadata = {key: value for key, value in cell.get("metadata", {}).items() if key != "trusted"}
        cells.append(cell | {"metadata": metadata, "id": cell.get("id") if with_ids else None})
    return {"cells": cells, "metadata": notebook["metadata"]}


class WriteIfChangedManager(AsyncLargeFileManager):
    """Write a notebook only if it differs from the stored one."""

    async def save(self, model: Json, path: str = "") -> Json:
        if model.get("type") != "notebook" or not model.get("content"):
            return await super().save(model, path)
        try:
            stored = (await self.get(path, type="notebook"))["content"]
        except HTTPError:  # The file is new, or cannot be read.
            return await super().save(model, path)
        notebook = model["content"]
        keep_kernel_metadata(notebook, stored)
        with_ids = stored["nbformat_minor"] >= 5
        if stored_content(notebook, with_ids) != stored_content(stored, with_ids):
            return await super().save(model, path)
        # Running the cells again may give the same outputs, and still makes them trusted.
        self.check_and_sign(from_dict(notebook), path)
        return await self.get(path, content=False)


c = get_config()  # noqa: F821 (Jupyter provides it)
c.ServerApp.contents_manager_class = WriteIfChangedManager
