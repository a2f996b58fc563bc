"""Settings that Jupyter reads when `coursekit lab` starts it."""

from typing import Any


def without_jupyterlite(_handler: object, page: dict[str, Any]) -> dict[str, Any]:
    """The site's kernel installs an extension that fails in JupyterLab, even when disabled."""
    extensions = page.get("federated_extensions", [])
    usable = [each for each in extensions if not each["name"].startswith("@jupyterlite/")]
    return page | {"federated_extensions": usable}


# Jupyter provides get_config when it runs this file.
config = get_config()  # type: ignore[name-defined]  # noqa: F821
config.ServerApp.tornado_settings.update({"page_config_hook": without_jupyterlite})
