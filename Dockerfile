FROM python:3.11-slim AS build
COPY . /src
RUN /src/deploy/install.sh /opt/stressboard

FROM python:3.11-slim
# Only PDF export needs a browser, which doubles the image's size: --build-arg PDF=yes
ARG PDF=no
RUN if [ "$PDF" = yes ]; then \
        apt-get update && apt-get install -y --no-install-recommends chromium \
        && rm -rf /var/lib/apt/lists/*; \
    fi \
    && useradd --create-home --uid 10001 stressboard \
    && install -d -o stressboard /state /keys
COPY --from=build /opt/stressboard /opt/stressboard
COPY deploy /opt/stressboard/deploy
# Kernels are for one kind of processor. On another, they must be compiled and kept again.
RUN find /opt/stressboard -type d -path '*/estimation/__pycache__*' -exec chown stressboard {} +

USER stressboard
WORKDIR /state
ENV PATH=/opt/stressboard/bin:$PATH STRESSBOARD_HOME=/state OPENBLAS_NUM_THREADS=1
# Chromium's sandbox needs rights that a container lacks. It opens only the product's own pages.
ENV STRESSBOARD_PDF_SANDBOX=off
VOLUME /state
EXPOSE 8050
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import http.client, sys; c = http.client.HTTPConnection('127.0.0.1', 8050, timeout=10); c.request('GET', '/health'); r = c.getresponse(); print(r.read().decode()); sys.exit(r.status != 200)"]
CMD ["stressboard", "serve", "--host=0.0.0.0", "--port=8050"]
