# Any image with Python 3.11 to 3.14, as `python3`, and its venv module.
ARG BASE_IMAGE=python:3.13-slim

FROM ${BASE_IMAGE} AS build
# For a company's own package index, or for building from ./wheelhouse with no network (docs/deployment.md).
ARG PIP_INDEX_URL
ARG PIP_NO_INDEX
ENV PATH=/opt/ruinboard/bin:$PATH PIP_FIND_LINKS=/wheels PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1

COPY requirements.txt wheelhouse* /wheels/
RUN python3 -m venv /opt/ruinboard && pip install --no-compile --requirement /wheels/requirements.txt

COPY . /source
# The bytecode is compiled here because a read-only container could not keep it, and would start slowly every time.
RUN pip install --no-compile --no-deps /source \
    && pip check \
    && sh /source/deploy/trim.sh /opt/ruinboard \
    && python3 -m compileall -q -j 0 --invalidation-mode unchecked-hash /opt/ruinboard/lib

FROM ${BASE_IMAGE}
COPY --from=build /opt/ruinboard /opt/ruinboard
# The board pack needs a little scratch space, and /dev/shm stays writable under a read-only root.
ENV PATH=/opt/ruinboard/bin:$PATH \
    HOME=/dev/shm \
    TMPDIR=/dev/shm \
    PYTHONUNBUFFERED=1 \
    STREAMLIT_SERVER_ADDRESS=0.0.0.0 \
    STREAMLIT_SERVER_PORT=8501
USER 10001:10001
WORKDIR /tmp
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["python3", "-c", "\
import http.client, os, posixpath; \
path = posixpath.join('/', os.getenv('STREAMLIT_SERVER_BASE_URL_PATH', ''), '_stcore/health'); \
site = http.client.HTTPConnection('127.0.0.1', int(os.environ['STREAMLIT_SERVER_PORT']), timeout=8); \
site.request('GET', path); \
raise SystemExit(site.getresponse().status != 200)"]
ENTRYPOINT ["ruinboard"]
CMD ["serve"]
