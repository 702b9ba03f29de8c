from tests.tasks.store.conftest import day, site

__all__ = ["day", "site"]
