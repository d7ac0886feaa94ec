FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY app app
COPY examples examples
COPY solvers solvers
COPY workers workers
RUN python -m venv /opt/taktline \
 && /opt/taktline/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home taktline \
 && install -d -o taktline -g taktline -m 700 /data /cache
COPY --from=build /opt/taktline /opt/taktline
ENV PATH=/opt/taktline/bin:$PATH \
    NUMBA_CACHE_DIR=/cache \
    TAKTLINE_DATA_DIR=/data \
    TAKTLINE_HOST=0.0.0.0
USER 10001
WORKDIR /home/taktline

# The cache is keyed by the processor. On another kind, the first start compiles afresh into /cache.
RUN python -m solvers.warm_up

VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=180s CMD ["python", "-m", "app.probe"]
ENTRYPOINT ["taktline"]
CMD ["serve"]
