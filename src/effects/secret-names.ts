/** What the name of a variable or a file says about its content. */
import { basename, isWithin, relativeTo } from "../system/paths.js";

const SECRET_WORD =
  /(?:^|_)(?:SECRETS?|TOKEN|PASSWORD|PASSWD|PASSPHRASE|PASS|CREDENTIALS?|APIKEY|PAT|DSN)(?:_|\d*$)|(?:PASSWORD|SECRET|TOKEN)$|._(?:KEY|PWD|AUTH|SALT)$|(?:API|ACCESS|PRIVATE|SECRET)_KEY/;
const ABOUT_A_SECRET =
  /(?:^|_)(?:PUBLIC|PUBLISHABLE|MAX|MIN|NUM|USE|HAS|IS|ENABLE|DISABLE|SKIP)_|_(?:FILE|PATH|DIR|NAME|ID|ARN|URL|URI|ENDPOINT|HOST|TYPE|TTL|EXPIRY|EXPIRES(?:_IN|_AT)?|EXPIRATION|LIMIT|COUNT|LENGTH|HEADER|HELPER|ENABLED|PROVIDER|STORE|BACKEND|BUDGET|RATE)$|(?:CACHE|SORT|PRIMARY|FOREIGN|PARTITION|ISSUE|PROJECT|GPG|ROUTING|OBJECT|S3|IDEMPOTENCY)_KEY$|^GOOGLE_APPLICATION_CREDENTIALS$/;

export function isSecretName(name: string): boolean {
  if (!/key|secret|token|pass|pwd|cred|auth|salt|pat|dsn/i.test(name)) return false;
  // A bare lower-case word is a loop variable, as in `for token in …`.
  if (/^(?:token|pass|pat)$/.test(name)) return false;
  const upper = name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase();
  return SECRET_WORD.test(upper) && !ABOUT_A_SECRET.test(upper);
}

const isTemplate = (name: string): boolean => /[._-](?:example|sample|template|dist|d\.ts)$/.test(name);

/** `.env`, `.env.*` and `.envrc`, also as globs such as `.env*`; templates are not. */
export function isEnvFile(path: string): boolean {
  const name = basename(path).toLowerCase();
  return /^\.env(?:$|rc$|rc\.|[.*])/.test(name) && !isTemplate(name);
}

/** Files and folders under home that hold credentials. */
const HOME_STORES = `.ssh .gnupg .aws/credentials .aws/sso/cache .aws/cli/cache .azure/accessTokens.json .azure/msal_token_cache.json
.azure/msal_token_cache.bin .azure/service_principal_entries.json .config/gcloud/credentials.db .config/gcloud/access_tokens.db
.config/gcloud/application_default_credentials.json .config/gcloud/legacy_credentials .kube/config .docker/config.json
.config/containers/auth.json .npmrc .yarnrc.yml .pypirc .gem/credentials .cargo/credentials .cargo/credentials.toml .m2/settings.xml
.my.cnf .config/gh/hosts.yml .config/glab-cli/config.yml .config/hub .config/git/credentials .config/doctl/config.yaml
.config/rclone/rclone.conf .config/sops/age .terraform.d/credentials.tfrc.json .terraformrc .vault-token .pulumi/credentials.json .fly/config.yml
.oci/config .s3cfg .boto .databrickscfg .password-store .cache/huggingface/token .claude/.credentials.json .codex/auth.json
.codex/.credentials.json .gemini/oauth_creds.json .gemini/gemini-credentials.json .gemini/mcp-oauth-tokens.json .copilot/config.json
.copilot/mcp-oauth-config .config/cursor/auth.json .cursor/auth.json .local/share/opencode/mcp-auth.json .config/github-copilot .local/share/opencode/auth.json .local/share/keyrings Library/Keychains
.config/pypoetry/auth.toml .composer/auth.json .config/composer/auth.json .bundle/config .gradle/gradle.properties .sbt/.credentials
.ivy2/.credentials .nuget/NuGet/NuGet.Config .config/NuGet/NuGet.Config .hex/hex.config .pub-cache/credentials.json .local/share/uv/credentials
.config/helm/registry/config.json .config/helm/repositories.yaml .config/argocd/config .talos/config .minikube/ca.key .config/hcloud/cli.toml
.config/linode-cli .config/scw/config.yaml .config/openstack .aliyun/config.json .config/netlify/config.json .netlify/config.json
.config/configstore/firebase-tools.json .config/configstore/snyk.json .wrangler/config .config/.wrangler/config .cloudflared .railway/config.json
.supabase/access-token .config/stripe/config.toml .twilio-cli/config.json .sentryclirc .doppler/.doppler.yaml .config/op .circleci/cli.yml
.jfrog .config/ngrok/ngrok.yml .mc/config.json .passwd-s3fs .dockercfg .kaggle/kaggle.json .huggingface/token .dbt/profiles.yml .snowsql/config
.snowflake/connections.toml .mylogin.cnf .pg_service.conf .msmtprc .authinfo .erlang.cookie .config/age .subversion/auth .ethereum/keystore
.config/solana/id.json .sfdx .policy/credentials.json .policy/resident.json`;

/** The same for the machine. */
const SYSTEM_STORE =
  /^(?:\/private)?\/etc\/(?:g?shadow-?|master\.passwd|ssl\/private\/.*|kubernetes\/(?:[\w-]+\.conf|pki\/.*\.key)|rancher\/\w+\/(?:k3s|rke2)\.yaml|wireguard\/.*(?:\.conf|key)|mysql\/debian\.cnf|krb5\.keytab|ipsec\.secrets|gitlab\/gitlab-secrets\.json|NetworkManager\/system-connections\/.*|wpa_supplicant\/.*\.conf|apt\/auth\.conf.*|ceph\/.*keyring)$|^(?:\/var)?\/run\/secrets\/(?!.*(?:namespace|ca\.crt)$)|^\/var\/lib\/rancher\/.*token$/;

/** A browser's saved passwords and cookies, in any profile. */
const BROWSER_STORE =
  /(?:chrome|chromium|brave|edge|firefox|vivaldi|opera).*\/(?:Login Data(?: For Account)?|Cookies|logins\.json|key4\.db|cookies\.sqlite)$/i;

/** In a hidden folder of home, any tool's file of such a name. */
const NAMED_AS_STORE =
  /^\.?(?:credentials?|auth|secrets?|(?:access[_-]?|auth[_-]?)?tokens?|api[_-]?keys?)(?:\.(?:json|toml|ya?ml|ini|db))?$/i;
/** These hold other people's code and the agent's work, where such a name means nothing. */
const HOLDS_CODE =
  /(?:^|\/)(?:\.cache|node_modules|site-packages|registry|pkg|src|worktrees|plugins|skills|extensions)\//;

const HARMLESS_IN_STORE =
  /\.(?:pub|md|rst|crt|csr|sig|sh)$|^(?:known_hosts(?:\.old)?|authorized_(?:keys2?|principals)|allowed_signers|(?:gpg|gpg-agent|dirmngr|scdaemon|common)\.conf|pubring\.(?:kbx|gpg)|trustdb\.gpg|sshcontrol|\.git(?:ignore|keep|attributes)|\.gpg-id)$|^(?:readme|licen[cs]e)(?:\.txt)?$/i;
const CREDENTIAL_NAME =
  /^(?:id_(?:rsa|dsa|ecdsa|ed25519)(?:[_-][\w-]+)?|ssh_host_\w+_key|[._]netrc|\.pgpass|\.git-credentials|.*(?:privkey|private[_-]?key|[_.-]key)\.pem|key\.pem|.+\.(?:p12|pfx|ppk|jks|keystore))$/;

/** A private key or credential store, or a folder that is mostly that, such as `~/.aws`. */
export function isCredentialFile(path: string, home: string): boolean {
  const name = basename(path);
  if (HARMLESS_IN_STORE.test(name) || isTemplate(name)) return false;
  if (CREDENTIAL_NAME.test(name) || SYSTEM_STORE.test(path)) return true;
  const inHome = isWithin(path, home)
    ? relativeTo(home, path)
    : /^(?:\/root|(?:\w:)?\/(?:home|Users)\/[^/]+)\/(.+)/.exec(path)?.[1];
  if (
    !inHome ||
    !/^(?:\.|Library)/.test(inHome) ||
    /^\.ssh\/(?:config|conf\.d|known_hosts|authorized_keys)(?:[._~/-]|$)/.test(inHome)
  )
    return false;
  if (/^\.(?:aws|azure|kube|docker|config\/(?:gcloud|gh))(?:\/\*+)?$/.test(inHome)) return true;
  if (BROWSER_STORE.test(inHome) && !HOLDS_CODE.test(inHome)) return true;
  if (NAMED_AS_STORE.test(name) && inHome.split("/").length <= 4 && !HOLDS_CODE.test(inHome)) return true;
  // On macOS, many tools keep their config in Application Support.
  const asOnLinux = inHome.replace(/^Library\/(?:Application Support|Preferences)\//, ".config/");
  return HOME_STORES.split(/\s/).some((store) => isWithin(asOnLinux, store));
}

export const isSecretFile = (path: string, home: string): boolean => isEnvFile(path) || isCredentialFile(path, home);
