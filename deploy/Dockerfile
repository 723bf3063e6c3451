# Untried with a container engine. From the repository's root: docker build -f deploy/Dockerfile -t footfall .
FROM debian:12-slim AS build
COPY . /source
RUN /source/deploy/package && mv /source/build/footfall_*.deb /footfall.deb

FROM debian:12-slim
COPY --from=build /footfall.deb /tmp/
# The token that the package makes would be the same in every container.
RUN apt-get update \
 && apt-get install --yes --no-install-recommends /tmp/footfall.deb \
 && rm -rf /tmp/footfall.deb /var/lib/apt/lists /etc/footfall
USER footfall
VOLUME /var/lib/footfall
EXPOSE 8080
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:8080/healthz').then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["footfall", "serve", "--listen", "0.0.0.0:8080", "--data", "/var/lib/footfall"]
