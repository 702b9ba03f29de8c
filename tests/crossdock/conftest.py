from tests.flows.conftest import phone, site

__all__ = ["phone", "site"]
