"""The hosted server, answering each line of input with the names of its Python threads.

A count from outside cannot tell our threads from those of Bokeh's pools, which grow on demand.
"""

import json
import sys
import threading

from collective_memory.app.cli import main


def answer():
    for _ in sys.stdin:
        print(json.dumps([thread.name for thread in threading.enumerate()]), flush=True)


if __name__ == "__main__":
    threading.Thread(target=answer, daemon=True).start()
    sys.exit(main())
