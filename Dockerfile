# Serves the directory mounted at /srv on port 8080. Run "npm install" first, which builds dist/autols.js.
# BASE is any image with nginx and njs 0.7.9 or later.
ARG BASE=nginx:stable
FROM ${BASE}

# The base may have left root already.
USER root
COPY dist/autols.js nginx/ /etc/nginx/autols/
RUN touch /etc/nginx/autols/settings.conf && install -d -m 700 -o 65534 /var/cache/autols

USER 65534
EXPOSE 8080
STOPSIGNAL SIGQUIT
ENTRYPOINT ["nginx", "-e", "stderr", "-c", "/etc/nginx/autols/container.conf"]
CMD []
