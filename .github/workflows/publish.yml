# Publishes to JSR and npm on a version tag. It has not been run. The first release is made by hand, and both
# registries must then trust this workflow: see "Releasing" in CONTRIBUTING.md.
name: Publish

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  # This job installs and runs other people's code, so it may not publish.
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 20
          package-manager-cache: false
      - name: Check the tag, the versions and the README
        run: node scripts/check_version.mjs "$GITHUB_REF_NAME"
      - run: npm test
      - run: npm run test:wide
      - name: Name the repository, which npm compares with the provenance
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - run: npm pack
      - uses: actions/upload-artifact@v6
        with:
          name: package
          path: testenv-core-*.tgz
          if-no-files-found: error

  # This job runs no code of the project's dependencies.
  publish:
    needs: test
    # npm trusts only GitHub's own machines.
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      # Trusted publishing needs npm 11.5.1 or later, which comes with this Node.
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          package-manager-cache: false
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      # The other job has checked the types, which needs node_modules. Without package.json, Deno asks for
      # no such folder. JSR skips a version that it has already.
      - name: Publish @testenv/core to JSR
        run: DENO_NO_PACKAGE_JSON=1 deno publish --no-check
      - name: Publish @testenv/cli to JSR
        run: DENO_NO_PACKAGE_JSON=1 deno publish --no-check --config src/cli/deno.json
      - uses: actions/download-artifact@v7
        with:
          name: package
      # There is no token and no --provenance: trusted publishing adds that by itself where the repository is public.
      - name: Publish @testenv/core to npm
        run: npm publish ./testenv-core-*.tgz --access public --ignore-scripts
