/**
 * Vendors' token formats: the kind, the literal texts of which every token holds one, the pattern, and where the vendor
 * describes the token. Lengths are lower bounds, because vendors lengthen tokens without notice.
 */
export type Format = readonly [kind: string, hints: string, pattern: string, source: string];

const alnum = (least: number): string => `[A-Za-z0-9]{${least},512}`;
const urlSafe = (least: number): string => `[\\w-]{${least},1024}`;
const base64 = (least: number): string => `[\\w+/=-]{${least},2048}`;
const hex = (least: number): string => `[a-fA-F0-9]{${least},128}`;
const assigned = String.raw`["']?[ \t]{0,20}[:=][ \t]{0,4}["']?`;

export function tokenFormats(): Format[] {
  return [
    ["anthropic-key", "sk-ant-", `sk-ant-${urlSafe(20)}`, "docs.claude.com/en/api/admin-api/apikeys"],
    ["openrouter-key", "sk-or-", `sk-or-v1-${alnum(40)}`, "openrouter.ai/docs/api-reference/authentication"],
    [
      "openai-key",
      "sk-",
      `sk-(?:(?:proj|svcacct|admin|None)-${urlSafe(20)}|${alnum(20)})`,
      "platform.openai.com/docs/api-reference/authentication",
    ],
    ["groq-key", "gsk_", `gsk_${alnum(40)}`, "console.groq.com/docs/quickstart"],
    ["xai-key", "xai-", `xai-${alnum(60)}`, "docs.x.ai/docs/key-information"],
    ["perplexity-key", "pplx-", `pplx-${alnum(40)}`, "docs.perplexity.ai/guides/api-key-management"],
    ["huggingface-token", "hf_", `hf_${alnum(34)}`, "huggingface.co/docs/hub/security-tokens"],
    ["replicate-token", "r8_", `r8_${alnum(37)}`, "replicate.com/docs/topics/security/api-tokens"],
    ["langsmith-key", "lsv2_", `lsv2_(?:pt|sk)_${urlSafe(32)}`, "docs.smith.langchain.com/administration/concepts"],
    ["pinecone-key", "pcsk_", `pcsk_${urlSafe(50)}`, "docs.pinecone.io/guides/projects/manage-api-keys"],
    [
      "aws-access-key",
      "AKIA ASIA",
      "(?:AKIA|ASIA)[A-Z0-9]{16}(?![A-Za-z0-9])",
      "docs.aws.amazon.com/IAM/latest/UserGuide/reference_identifiers.html",
    ],
    [
      "aws-secret-key",
      "ccess_key CCESS_KEY ccessKey",
      `(?:secret_access_key|SECRET_ACCESS_KEY|[sS]ecretAccessKey)${assigned}([A-Za-z0-9+/]{40})(?![A-Za-z0-9+/])`,
      "docs.aws.amazon.com/IAM/latest/UserGuide/id_credentials_access-keys.html",
    ],
    [
      "aws-session-token",
      "IQoJb3JpZ2lu",
      `IQoJb3JpZ2lu${base64(100)}`,
      "docs.aws.amazon.com/STS/latest/APIReference/API_Credentials.html",
    ],
    ["google-api-key", "AIza", String.raw`AIza[\w-]{35}(?![\w+/-])`, "cloud.google.com/docs/authentication/api-keys"],
    ["google-oauth-secret", "GOCSPX-", `GOCSPX-${urlSafe(28)}`, "developers.google.com/identity/protocols/oauth2"],
    [
      "google-access-token",
      "ya29.",
      String.raw`ya29\.[\w.-]{40,2048}`,
      "cloud.google.com/docs/authentication/token-types",
    ],
    [
      "azure-storage-key",
      "AccountKey= SharedAccessKey=",
      `(?:AccountKey|SharedAccessKey)=(${base64(40)})`,
      "learn.microsoft.com/azure/storage/common/storage-configure-connection-string",
    ],
    [
      "alibaba-access-key",
      "LTAI",
      "LTAI[A-Za-z0-9]{20}(?![A-Za-z0-9+/])",
      "alibabacloud.com/help/en/ram/user-guide/create-an-accesskey-pair",
    ],
    [
      "digitalocean-token",
      "_v1_",
      `do[por]_v1_${hex(64)}`,
      "docs.digitalocean.com/reference/api/create-personal-access-token",
    ],
    [
      "aws-bedrock-key",
      "ABSK bedrock-api-key-",
      `ABSKQmVkcm9ja${base64(90)}|bedrock-api-key-YmVkcm9ja${base64(40)}`,
      "docs.aws.amazon.com/bedrock/latest/userguide/api-keys.html",
    ],
    [
      "azure-client-secret",
      "Q~",
      String.raw`[\w~.]{3}\dQ~[\w~.-]{31,34}(?![\w~-])`,
      "learn.microsoft.com/purview/sit-defn-azure-ad-client-secret",
    ],
    [
      "cloudflare-token",
      "cfut_ cfat_ cfk_",
      `cf(?:ut|at|k)_${alnum(40)}`,
      "developers.cloudflare.com/fundamentals/api/get-started/token-formats",
    ],
    [
      "airtable-token",
      "pat",
      `pat[A-Za-z0-9]{14}\\.${hex(64)}`,
      "airtable.com/developers/web/guides/personal-access-tokens",
    ],
    [
      "artifactory-token",
      "AKCp cmVmdGtu",
      `AKCp${alnum(69)}|cmVmdGtu${alnum(56)}`,
      "jfrog.com/help/r/jfrog-platform-administration-documentation/access-tokens",
    ],
    ["heroku-key", "HRKU-", `HRKU-${urlSafe(36)}`, "devcenter.heroku.com/articles/oauth"],
    ["fly-token", "fo1_ fm2_ fm1", `fo1_${urlSafe(43)}|fm(?:2|1[ar])_${base64(100)}`, "fly.io/docs/security/tokens"],
    ["vercel-token", "vcp_ vci_ vca_ vcr_ vck_", `vc[piark]_${alnum(24)}`, "vercel.com/docs/rest-api"],
    ["netlify-token", "nfp_", `nfp_${alnum(36)}`, "docs.netlify.com/api/get-started"],
    [
      "supabase-key",
      "sbp_ sb_secret_",
      `sbp_${hex(40)}|sb_secret_${urlSafe(30)}`,
      "supabase.com/docs/guides/api/api-keys",
    ],
    [
      "planetscale-token",
      "pscale_",
      `pscale_(?:tkn|pw|oauth)_[\\w=.-]{31,128}[\\w=-]`,
      "planetscale.com/docs/concepts/service-tokens",
    ],
    ["databricks-token", "dapi", `dapi${hex(32)}(?:-\\d)?`, "docs.databricks.com/dev-tools/auth/pat.html"],
    [
      "github-token",
      "ghp_ gho_ ghu_ ghs_ ghr_ github_pat_",
      `gh[su]_\\d{1,12}_eyJ[\\w.-]{30,2048}|gh[pousr]_${alnum(36)}|github_pat_\\w{60,255}`,
      "docs.github.com/authentication/keeping-your-account-and-data-secure/about-authentication-to-github",
    ],
    [
      "gitlab-token",
      "glpat- gldt- glrt- glptt- gloas- glcbt- glffct- glft- glimt- glagent- glsoat-",
      `gl(?:pat|dt|rt|ptt|oas|cbt|ffct|ft|imt|agent|soat)-${urlSafe(20)}(?:\\.[0-9a-z]{2}\\.?[0-9a-z]{7,9})?`,
      "docs.gitlab.com/security/tokens",
    ],
    [
      "atlassian-token",
      "ATATT3 ATCTT3",
      `AT[AC]TT3${base64(100)}`,
      "support.atlassian.com/atlassian-account/docs/manage-api-tokens-for-your-atlassian-account",
    ],
    ["npm-token", "npm_", `npm_${alnum(36)}`, "docs.npmjs.com/about-access-tokens"],
    ["pypi-token", "pypi-Ag", `pypi-Ag${urlSafe(50)}`, "pypi.org/help/#apitoken"],
    ["rubygems-key", "rubygems_", `rubygems_${hex(48)}`, "guides.rubygems.org/api-key-scopes"],
    ["docker-token", "dckr_", `dckr_[po]at_${urlSafe(27)}`, "docs.docker.com/security/access-tokens"],
    ["circleci-token", "CCIPAT_", "CCIPAT_\\w{50,100}", "circleci.com/docs/managing-api-tokens"],
    ["buildkite-token", "bkua_", `bkua_${alnum(40)}`, "buildkite.com/docs/platform/security/tokens"],
    ["pulumi-token", "pul-", `pul-${hex(40)}`, "pulumi.com/docs/pulumi-cloud/access-management/access-tokens"],
    [
      "terraform-token",
      ".atlasv1.",
      `[A-Za-z0-9]{14}\\.atlasv1\\.${urlSafe(60)}`,
      "developer.hashicorp.com/terraform/cloud-docs/users-teams-organizations/api-tokens",
    ],
    ["vault-token", "hvs. hvb. hvr.", `hv[sbr]\\.${urlSafe(24)}`, "developer.hashicorp.com/vault/docs/concepts/tokens"],
    [
      "doppler-token",
      "dp.pt. dp.st. dp.sa. dp.ct.",
      `dp\\.(?:pt|st|sa|ct)\\.(?:[\\w-]{2,35}\\.)?${alnum(40)}`,
      "docs.doppler.com/reference/auth-token-formats",
    ],
    ["1password-token", "ops_eyJ", `ops_eyJ${base64(100)}`, "developer.1password.com/docs/service-accounts/security"],
    ["age-key", "AGE-SECRET-KEY-1", "AGE-SECRET-KEY-1[A-Z0-9]{58}", "age-encryption.org/v1"],
    ["tailscale-key", "tskey-", `tskey-[a-z]{3,10}-${urlSafe(30)}`, "tailscale.com/kb/1277/key-prefixes"],
    [
      "stripe-key",
      "k_live_ k_test_ whsec_",
      `[sr]k_(?:live|test)_${alnum(20)}|whsec_[A-Za-z0-9+/=]{32,128}`,
      "docs.stripe.com/keys",
    ],
    [
      "square-token",
      "sq0atp- sq0csp-",
      `sq0(?:atp|csp)-${urlSafe(22)}`,
      "developer.squareup.com/docs/build-basics/access-tokens",
    ],
    [
      "shopify-token",
      "shpat_ shpca_ shppa_ shpss_",
      `shp(?:at|ca|pa|ss)_${alnum(32)}`,
      "shopify.dev/docs/apps/build/authentication-authorization/access-tokens",
    ],
    [
      "slack-token",
      "xox xapp-",
      `(?:xoxe\\.)?xox[bpaores]-\\d${urlSafe(18)}|xapp-\\d-${urlSafe(20)}`,
      "api.slack.com/concepts/token-types",
    ],
    [
      "slack-webhook",
      "hooks.slack.com/",
      `hooks\\.slack\\.com/(?:services|workflows|triggers)/([A-Za-z0-9/]{30,120})`,
      "api.slack.com/messaging/webhooks",
    ],
    [
      "discord-webhook",
      "/api/webhooks/",
      `discord(?:app)?\\.com/api/webhooks/\\d{15,22}/(${urlSafe(50)})`,
      "discord.com/developers/docs/resources/webhook",
    ],
    [
      "telegram-token",
      ":AA",
      `(?:bot)?\\d{8,12}:(AA${urlSafe(32)})`,
      "core.telegram.org/bots/api#authorizing-your-bot",
    ],
    ["twilio-key", "SK", "SK[a-f0-9]{32}(?![A-Za-z0-9])", "twilio.com/docs/iam/api-keys"],
    [
      "sendgrid-key",
      "SG.",
      `SG\\.[\\w-]{20,24}\\.${urlSafe(39)}`,
      "twilio.com/docs/sendgrid/ui/account-and-settings/api-keys",
    ],
    [
      "mailchimp-key",
      "-us",
      "[a-f0-9]{32}-us\\d{1,2}(?![A-Za-z0-9])",
      "mailchimp.com/developer/marketing/docs/fundamentals",
    ],
    ["brevo-key", "xkeysib-", `xkeysib-${hex(64)}-${alnum(16)}`, "developers.brevo.com/docs/getting-started"],
    ["linear-key", "lin_api_ lin_oauth_", `lin_(?:api|oauth)_${alnum(32)}`, "linear.app/developers/graphql"],
    ["notion-token", "ntn_", `ntn_${alnum(40)}`, "developers.notion.com/docs/authorization"],
    ["figma-token", "figd_", `figd_${urlSafe(36)}`, "figma.com/developers/api#access-tokens"],
    [
      "postman-key",
      "PMAK-",
      `PMAK-${hex(24)}-${hex(34)}`,
      "learning.postman.com/docs/developer/postman-api/authentication",
    ],
    [
      "grafana-token",
      "glc_ glsa_ eyJrIjoi",
      `eyJrIjoi${base64(70)}|glc_${base64(32)}|glsa_\\w{40,100}`,
      "grafana.com/docs/grafana/latest/administration/service-accounts",
    ],
    ["sentry-token", "sntrys_ sntryu_", `sntry[su]_${base64(60)}`, "docs.sentry.io/account/auth-tokens"],
    ["newrelic-key", "NRAK-", "NRAK-[A-Za-z0-9]{27,40}", "docs.newrelic.com/docs/apis/intro-apis/new-relic-api-keys"],
    [
      "dynatrace-token",
      "dt0c01.",
      `dt0c01\\.[A-Za-z0-9]{24}\\.${alnum(64)}`,
      "docs.dynatrace.com/docs/dynatrace-api/basics/dynatrace-api-authentication",
    ],
    ["posthog-key", "phx_", `phx_${alnum(40)}`, "posthog.com/docs/api"],
    [
      "sonar-token",
      "squ_ sqp_ sqa_",
      `sq[upa]_${hex(40)}`,
      "docs.sonarsource.com/sonarqube-server/latest/user-guide/managing-tokens",
    ],
  ];
}
