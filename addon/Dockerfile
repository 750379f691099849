FROM node:26-alpine

# The Supervisor sees this folder alone, so the program arrives as a packed npm package.
WORKDIR /opt/wattwhen
COPY . .
RUN test -f wattwhen.tgz || { \
      echo "Wattwhen cannot be built from this folder alone. There are two ways to install it:"; \
      echo "Store: add a repository that has published a release (a version tag builds its images)."; \
      echo "Local: run 'npm run addon' in a clone and copy out/addon/wattwhen into /addons."; \
      exit 1; \
    } >&2
RUN npm install --global --ignore-scripts --cache ./npm-cache ./wattwhen.tgz && rm -r ./npm-cache
# The package holds compiled code only for the Node that packed it.
RUN node "$(npm root --global)/wattwhen/dist/precompile.js" > /dev/null

CMD ["wattwhen", "serve", "--data", "/data", "--settings", "/config/settings.yaml", "--port", "8099"]
