"""What every section of crossdock.toml has in common."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A section of crossdock.toml. It is read-only, and refuses settings that it does not know."""

    # An error never quotes its input, which may be a notification address with a password in it.
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, hide_input_in_errors=True)
