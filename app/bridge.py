"""The one Bokeh model through which the browser and the server talk."""

from bokeh.core.properties import Bytes, Nullable, String
from bokeh.model import DataModel


class Bridge(DataModel):
    """Each property carries one message at a time; a serial number makes every one a change."""

    # Otherwise Bokeh searches our namespace package for JavaScript, and trips over it.
    __view_module__ = "bokeh"

    command = String(default="")  # JSON, from the browser
    reply = String(default="")  # JSON, to the browser
    frame = Nullable(Bytes)  # see views.packet
