FROM node:22-slim AS build
WORKDIR /opt/laneway
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY apps apps
COPY libs libs
RUN npm run build

FROM node:22-slim AS packages
WORKDIR /opt/laneway
COPY package.json package-lock.json .npmrc ./
# The embedded Postgres is an optional package, and only `laneway dev` needs it.
RUN npm ci --ignore-scripts --omit=dev --omit=optional

# Extend this image with your config: `FROM laneway`, then `COPY laneway.config.ts ./`.
FROM node:22-slim AS laneway
COPY --from=packages /opt/laneway/package.json /opt/laneway/package.json
COPY --from=packages /opt/laneway/node_modules /opt/laneway/node_modules
COPY --from=build /opt/laneway/dist /opt/laneway/dist
ENV NODE_ENV=production HOST=0.0.0.0 OPS_PORT=9000
WORKDIR /app
USER node
EXPOSE 3000 4000 9000
ENTRYPOINT ["node", "/opt/laneway/dist/apps/cli/src/main.js"]
CMD ["--help"]

FROM laneway AS example
COPY examples/record-shop /app

# The last stage is what `docker build` gives when no target is named.
FROM laneway
