ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY .docker/requirements.txt .
RUN python3 -m venv /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir --only-binary :all: --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY app app
COPY assets assets
COPY core core
RUN /opt/venv/bin/pip install --no-cache-dir --no-deps . \
    && /opt/venv/bin/pip check \
    && find /opt/venv -name "*.js.map" -delete \
    && rm -rf /opt/venv/lib/*/site-packages/pandas/tests /opt/venv/lib/*/site-packages/scipy/*/tests
COPY .docker/kernels.py /opt/kernels/
RUN /opt/venv/bin/python /opt/kernels/kernels.py build && chmod -R a+rX /opt/kernels

FROM ${BASE}
# The base comes without bytecode, and a read-only root could keep none.
RUN python3 -m compileall -q -x '/(test|lib2to3|idlelib|site-packages)/' \
    "$(python3 -c 'import sysconfig; print(sysconfig.get_path("stdlib"))')"
COPY --from=build /opt/venv /opt/venv
COPY --from=build /opt/kernels /opt/kernels
ENV PATH=/opt/venv/bin:$PATH \
    HOME=/tmp \
    NUMBA_CACHE_DIR=/tmp/numba \
    OPENBLAS_NUM_THREADS=1 \
    MALLOC_ARENA_MAX=2 \
    PORT=5006 \
    CM_ADDRESS=0.0.0.0 \
    CM_THREADS=1 \
    CM_MAX_VISITORS=100 \
    CM_MAX_AGENTS=4096 \
    CM_MAX_ITEMS=16 \
    CM_MAX_SPEED=2000 \
    CM_MAX_REPLAY_WORK=2000000 \
    CM_MAX_EXPERIMENT_WORK=6000000 \
    CM_MAX_UPLOAD_KB=512 \
    CM_IDLE_SECONDS=900
USER 10001:10001
WORKDIR /tmp
EXPOSE 5006
HEALTHCHECK --interval=30s --timeout=5s --start-period=90s CMD ["python", "-c", \
    "import os, http.client as h; c = h.HTTPConnection('127.0.0.1', int(os.environ['PORT'])); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
# A first process drops the signals that it does not handle yet; blocked ones wait for it.
CMD ["env", "--block-signal=TERM,INT", "python", "/opt/kernels/kernels.py", "run", \
    "collective-memory", "serve"]
