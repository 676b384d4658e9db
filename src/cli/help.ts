export const VERSION = "0.1.0";

export const HELP = `Usage: testenv [flags]               check the config
       testenv [flags] -- CMD...     run CMD in the environment
       testenv audit -- CMD...       say what the tests read; --json FILE
       testenv explain NAME          show every step that touched NAME
       testenv export --format F     dotenv, json, sh, powershell, github, types
       testenv init                  write testenv.toml and wire up the runner

  --verbose          print where each value came from
  --envfile PATH     load PATH in place of env_files; +PATH after them; - stdin
  --set NAME=VALUE   set it last; templates follow
  --config PATH      use this file, and do not search
  --profile NAME     pick a profile (default: test)
  --worker N         use worker N's values; --each-worker N runs CMD for 1 to N
  --strict           fail on warnings
  --redact           mask secrets in what CMD prints
  --show-secrets     do not mask secrets
  -h, --help         -v, --version

Examples:
  print-secrets | testenv --envfile +- -- bun test
  eval "$(testenv export --format sh)"

Exit codes: 1 bad config, 2 bad usage, 127 no such command, else that of CMD.`;
