"""An office's proxy is for everything but this machine, which it cannot reach."""

import os
from urllib.request import getproxies

THIS_MACHINE = "127.0.0.1", "localhost"


def spare_this_machine() -> None:
    proxies = getproxies()
    spared = [host.strip() for host in proxies.pop("no", "").split(",") if host.strip()]
    if not proxies or spared == ["*"]:
        return
    # Once no_proxy is set, Python ignores the proxy in the settings of Windows and macOS.
    for scheme, address in proxies.items():
        os.environ.setdefault(f"{scheme}_proxy", address)
    os.environ["no_proxy"] = ",".join(dict.fromkeys([*spared, *THIS_MACHINE]))
