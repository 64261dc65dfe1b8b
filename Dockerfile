# Serves the directory mounted at /srv on port 8080; see docs/docker.md.
# BASE is any image with nginx and njs 0.7.9 or later. NODE is any image with Node.js 20.19 or later and npm; it only
# builds autols, and nothing of it is in the result.
ARG BASE=nginx:stable
ARG NODE=node:22-slim

FROM ${NODE} AS build
USER root
WORKDIR /autols
# The npm package has neither the lock file nor src/. It comes with dist/, so there is nothing to build.
COPY package*.json ./
RUN if [ -f package-lock.json ]; then npm ci --include=dev --ignore-scripts --no-audit --no-fund; fi
COPY . .
RUN if [ -d src ]; then npm run build; fi
# Every user must be able to read and run the files, whatever their modes were in the checkout.
RUN chmod -R a+rX dist nginx && chmod a+x dist/container/*.sh

FROM ${BASE}
# The base may have left root already.
USER root
COPY --from=build /autols/dist/autols.js /autols/nginx/ /etc/nginx/autols/
COPY --from=build /autols/dist/container/ /usr/lib/autols/
# A new named volume takes its owner from /srv, and can then be written.
RUN touch /etc/nginx/autols/settings.conf && install -d -o 65534 /srv && install -d -m 700 -o 65534 /var/cache/autols

USER 65534
EXPOSE 8080
STOPSIGNAL SIGQUIT
HEALTHCHECK --interval=30s --timeout=10s CMD ["/usr/lib/autols/healthcheck.sh"]
ENTRYPOINT ["/usr/lib/autols/entrypoint.sh"]
CMD []
