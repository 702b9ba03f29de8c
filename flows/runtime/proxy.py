"""Keep an office's proxy out of requests to this machine, which it cannot reach."""

import os
from urllib.request import getproxies

LOCAL_HOSTS = "127.0.0.1", "localhost"


def bypass_proxy_for_localhost() -> None:
    """Add this machine to no_proxy, for this process and its children."""
    proxies = getproxies()
    spared = [host.strip() for host in proxies.pop("no", "").split(",") if host.strip()]
    if not proxies or spared == ["*"]:
        return
    # Once no_proxy is set, Python ignores the proxy in the settings of Windows and macOS.
    for scheme, address in proxies.items():
        os.environ.setdefault(f"{scheme}_proxy", address)
    os.environ["no_proxy"] = ",".join(dict.fromkeys([*spared, *LOCAL_HOSTS]))
