# Publishes to JSR and npm on a version tag. It has not been run. The first release is made by hand, and both
# registries must then trust this workflow: see "Releasing" in docs/design.md.
name: Publish

on:
  push:
    tags: ["v*"]

jobs:
  publish:
    # npm trusts only GitHub's own machines.
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm test
      # Trusted publishing needs Node 22.14 and npm 11.5.1, or later.
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm install --global "npm@^11.5.1"
      # JSR comes first, since deno publish refuses a checkout with changes. It skips a version that is already there.
      - name: Publish @testenv/core to JSR
        run: npx deno publish
      - name: Publish @testenv/cli to JSR
        run: npx deno publish --config src/cli/deno.json
      - name: Name the repository, which npm compares with the provenance
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      # No token and no --provenance: trusted publishing adds that by itself where the repository is public.
      - name: Publish @testenv/core to npm
        run: npm publish --access public
