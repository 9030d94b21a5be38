import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { noise } from "../../../policies/support/made-up.js";
import { madeUpWorld, PROJECT } from "../../testing/world.js";
import { allSecrets } from "./detect.js";
import { mapTexts } from "./fields.js";
import { tokenFormats } from "./formats.js";
import { createMasker } from "./masker.js";
import { replaceMatches } from "./replace.js";

const detectorFor = (surroundings = {}) =>
  allSecrets(madeUpWorld(surroundings), { projectRoot: PROJECT, trusted: true, secretPatterns: [] });
const hide = (text, surroundings) => replaceMatches(text, detectorFor(surroundings)(text), (kind) => `<${kind}>`);

const hex = (length) => "9f3c7a1e5b".repeat(13).slice(0, length);
const upper = (length) => noise(length).toUpperCase();

/** Each kind's prefix and the rest of a token. They are joined only here. */
const TOKENS = {
  "anthropic-key": ["sk-ant-", `api03-${noise(93)}AA`],
  "openrouter-key": ["sk-or-", `v1-${hex(64)}`],
  "openai-key": ["sk-", `proj-${noise(60)}_${noise(60)}`],
  "google-refresh-token": ["1//0", noise(99)],
  "cerebras-key": ["csk-", noise(48)],
  "nvidia-key": ["nvapi-", noise(64)],
  "tavily-key": ["tvly-", `dev-${noise(32)}`],
  "elevenlabs-key": ["sk_", hex(48)],
  "resend-key": ["re_", `${noise(8)}_${noise(24)}`],
  "render-key": ["rnd_", noise(28)],
  "neon-key": ["napi_", noise(64).toLowerCase()],
  "hubspot-token": ["pat-na1-", `${hex(8)}-${hex(4)}-${hex(4)}-${hex(4)}-${hex(12)}`],
  "sourcegraph-token": ["sgp_", hex(40)],
  "wandb-key": ["wandb_v1_", noise(77)],
  "groq-key": ["gsk_", noise(52)],
  "xai-key": ["xai-", noise(80)],
  "perplexity-key": ["pplx-", noise(48)],
  "huggingface-token": ["hf_", noise(34)],
  "replicate-token": ["r8_", noise(37)],
  "langsmith-key": ["lsv2_", `pt_${hex(32)}_${hex(10)}`],
  "pinecone-key": ["pcsk_", `${noise(6)}_${noise(63)}`],
  "aws-access-key": ["AKIA", upper(16)],
  "aws-secret-key": ["aws_secret_access_key = ", `${noise(19)}/${noise(20)}`],
  "aws-session-token": ["IQoJb3JpZ2lu", noise(300)],
  "google-api-key": ["AIza", noise(35)],
  "google-oauth-secret": ["GOCSPX-", noise(28)],
  "google-access-token": ["ya29.", noise(120)],
  "azure-storage-key": ["AccountKey=", `${noise(86)}==`],
  "alibaba-access-key": ["LTAI", noise(20)],
  "digitalocean-token": ["dop_", `v1_${hex(64)}`],
  "aws-bedrock-key": ["ABSK", `QmVkcm9ja${noise(118)}=`],
  "azure-client-secret": [`${noise(3)}8Q`, `~${noise(12)}.${noise(10)}~${noise(10)}`],
  "cloudflare-token": ["cfut_", noise(40) + hex(8)],
  "airtable-token": ["pat", `${noise(14)}.${hex(64)}`],
  "artifactory-token": ["AKCp", noise(69)],
  "heroku-key": ["HRKU-", noise(60)],
  "fly-token": ["fo1_", noise(43)],
  "vercel-token": ["vcp_", noise(56)],
  "netlify-token": ["nfp_", noise(36)],
  "supabase-key": ["sbp_", hex(40)],
  "planetscale-token": ["pscale_", `tkn_${noise(43)}`],
  "databricks-token": ["dapi", hex(32)],
  "github-token": ["github_pat_", `${noise(22)}_${noise(59)}`],
  "gitlab-token": ["glpat-", noise(20)],
  "atlassian-token": ["ATATT3", noise(186)],
  "npm-token": ["npm_", noise(36)],
  "pypi-token": ["pypi-", `AgEIcHlwaS5vcmc${noise(80)}`],
  "rubygems-key": ["rubygems_", hex(48)],
  "docker-token": ["dckr_", `pat_${noise(27)}`],
  "circleci-token": ["CCIPAT_", `${noise(22)}_${hex(40)}`],
  "buildkite-token": ["bkua_", hex(40)],
  "pulumi-token": ["pul-", hex(40)],
  "terraform-token": [noise(14), `.atlasv1.${noise(67)}`],
  "vault-token": ["hvs.", noise(90)],
  "doppler-token": ["dp.st.", `dev.${noise(43)}`],
  "1password-token": ["ops_", `eyJ${noise(250)}`],
  "age-key": ["AGE-SECRET-KEY-", `1${upper(58)}`],
  "tailscale-key": ["tskey-", `auth-${noise(12)}-${noise(32)}`],
  "stripe-key": ["sk_live_", noise(99)],
  "square-token": ["sq0atp-", noise(22)],
  "shopify-token": ["shpat_", hex(32)],
  "slack-token": ["xoxb-", `2718281828-3141592653-${noise(24)}`],
  "slack-webhook": ["https://hooks.slack.com/services/", `T${upper(8)}/B${upper(10)}/${noise(24)}`],
  "discord-webhook": ["https://discord.com/api/webhooks/271828182845904523/", noise(68)],
  "telegram-token": ["2718281828:", `AA${noise(33)}`],
  "twilio-key": ["SK", hex(32)],
  "sendgrid-key": ["SG.", `${noise(22)}.${noise(43)}`],
  "mailchimp-key": [hex(32), "-us21"],
  "brevo-key": ["xkeysib-", `${hex(64)}-${noise(16)}`],
  "linear-key": ["lin_api_", noise(40)],
  "notion-token": ["ntn_", noise(46)],
  "figma-token": ["figd_", noise(40)],
  "postman-key": ["PMAK-", `${hex(24)}-${hex(34)}`],
  "grafana-token": ["glsa_", `${noise(32)}_${hex(8)}`],
  "sentry-token": ["sntryu_", hex(64)],
  "newrelic-key": ["NRAK-", upper(27)],
  "dynatrace-token": ["dt0c01.", `${upper(24)}.${upper(64)}`],
  "posthog-key": ["phx_", noise(47)],
  "sonar-token": ["squ_", hex(40)],
  "otp-seed": ["otpauth://totp/Shop:ann?secret=", "QHZKWXJPMVRTYBNC"],
  "nuget-key": ["oy2", noise(43).toLowerCase()],
  "crates-token": ["cio", noise(32)],
  "discord-token": [`MT${noise(24)}.`, `G${noise(5)}.${noise(38)}`],
  "dropbox-token": ["sl.", `u.${noise(140)}`],
  "salesforce-token": [`00D${noise(12)}!`, `AQ${noise(94)}`],
  "salesforce-refresh-token": ["5Aep861", noise(80)],
  "openshift-token": ["sha256~", noise(43)],
  "readme-key": ["rdme_", hex(70)],
  "teams-webhook": ["https://shop.webhook.office.com/webhookb2/a@b/IncomingWebhook/", `${hex(32)}/${hex(36)}`],
  "zapier-webhook": ["https://hooks.zapier.com/hooks/catch/", `27182818/${noise(7)}`],
  "azure-signature": ["?sig=", `${noise(43)}%3D`],
  "1password-secret-key": ["A3-", [6, 11, 5, 5, 5].map(upper).join("-")],
  "adobe-secret": ["p8e-", noise(32)],
  "adafruit-key": ["aio_", noise(28)],
  "apify-token": ["apify_api_", noise(36)],
  "bitbucket-token": ["BBDC-", noise(44)],
  "clojars-token": ["CLOJARS_", hex(60)],
  "cloudflare-origin-key": ["v1.0-", `${hex(24)}-${hex(100)}${hex(46)}`],
  "contentful-token": ["CFPAT-", noise(43)],
  "deno-token": ["ddp_", noise(36)],
  "duffel-token": ["duffel_live_", noise(43)],
  "easypost-key": ["EZAK", noise(54)],
  "facebook-token": ["EAAC", noise(180)],
  "flutterwave-key": ["FLWSECK-", `${hex(32)}-X`],
  "frameio-token": ["fio-u-", noise(64)],
  "harness-key": ["pat.", `${noise(22)}.${hex(24)}.${noise(20)}`],
  "infracost-key": ["ico-", noise(32)],
  "intra42-secret": ["s-s4t2ud-", hex(64)],
  "mapbox-token": ["sk.", `eyJ${noise(70)}.${noise(22)}`],
  "maxmind-key": [`${noise(6)}_${noise(29)}`, "_mmk"],
  "octopus-key": ["API-", upper(26)],
  "prefect-key": ["pnu_", noise(36)],
  "ramp-secret": ["ramp_sec_", noise(48)],
  "rootly-token": ["rootly_", hex(64)],
  "scalingo-token": ["tk-us-", noise(48)],
  "settlemint-token": ["sm_pat_", noise(16)],
  "shippo-token": ["shippo_live_", hex(40)],
  "aikido-token": ["AIK_CI_", noise(30)],
  "astra-token": ["AstraCS:", `${noise(24)}:${hex(64)}`],
  "canva-secret": ["cnvca", noise(51)],
  "cloudsmith-key": ["csa_", hex(30) + noise(6)],
  "cockroach-key": ["CCDB1_", `${noise(22)}_${noise(40)}`],
  "docker-swarm-token": ["SWMTKN-1-", `${hex(50)}-${hex(25)}`],
  "elastic-key": ["essu_", noise(90)],
  "mailersend-token": ["mlsn.", hex(64)],
  "minimax-key": ["sk-api-", noise(119)],
  "mongodb-atlas-secret": ["mdb_sa_sk_", noise(40)],
  "onesignal-key": ["os_v2_app_", "q7kx2lm4rt".repeat(11).slice(0, 103)],
  "paddle-key": ["pdl_live_apikey_", `${hex(26)}_${noise(22)}_${noise(3)}`],
  "polar-token": ["polar_oat_", noise(43)],
  "runpod-key": ["rpa_", upper(40) + noise(6)],
  "segment-token": ["sgp_", noise(64)],
  "together-key": ["tgp_v1_", noise(43)],
  "unkey-key": ["unkey_", noise(24)],
  "upcloud-token": ["ucat_", upper(26)],
  "wakatime-key": ["waka_", hex(36)],
  "zuplo-key": ["zpka_", `${hex(32)}_${hex(8)}`],
  "zoho-token": ["1000.", `${hex(32)}.${hex(32)}`],
};

test.each(tokenFormats().map(([kind]) => kind))("replaces a whole %s and nothing around it", (kind) => {
  const [prefix, rest] = TOKENS[kind];
  for (const [before, after] of [
    ["key ", " end"],
    ['{"a":"x\\n', '"}'],
    ["\x1b[32m", "\x1b[0m"],
    ["TOKEN=", "\n"],
  ]) {
    expect([`${before}<${kind}>${after}`, `${before}${prefix}<${kind}>${after}`]).toContain(
      hide(before + prefix + rest + after),
    );
  }
});

test.each([
  "9fceb02d0ae598e95dc970b74767f19372d61af8 123e4567-e89b-12d3-a456-426614174000",
  `"integrity": "sha512-${noise(86)}=="`,
  `AKIA${"IOSFODNN7EXAMPLE"} sk-ant-your-api-key-goes-here sk_test_${"X".repeat(24)}`,
  "class='task-management-dashboard-component sk-fading-circle-container-wrapper'",
  "npm_config_registry npm_package_dependencies_typescript_eslint",
  "Authorization: Bearer ${process.env.ACCESS_TOKEN}, the bearer authentication_scheme",
  "ssh://git@example.org:2222/shop@2 https://ann@corp.io:8443",
  "postgres://user:password@localhost/db postgres://postgres:postgres@db/app mysql://root:<password>@db",
  "https://anonymous:flabada@host.org dotenv://:key_1234@host.com/vault",
  `a.pyi,sha256=glc_${noise(39)},1208`,
  "http://localhost:3000/@scope/name ssh://git@github.com:22/team/app",
  "connect(host=host, user=user, password=password)",
  'if (pem.startsWith("-----BEGIN PRIVATE KEY-----")) {\n  return createPrivateKeyFromPkcs8Encoded\n}',
])("leaves ordinary text alone: %s", (text) => {
  expect(hide(text)).toBe(text);
});

test("a connection string keeps its user and host", () => {
  expect(hide(`mongodb+srv://shop:p@ss${noise(8)}@db.internal/shop`)).toBe(
    "mongodb+srv://shop:<password>@db.internal/shop",
  );
  expect(hide(`redis://:${noise(12)}@cache:6379`)).toBe("redis://:<password>@cache:6379");
  expect(hide(`Server=db;User Id=sa;Password=${noise(10)};Encrypt=true`)).toBe(
    "Server=db;User Id=sa;Password=<password>;Encrypt=true",
  );
});

describe.each([635, 634, 48])("a private key of %i bytes", (size) => {
  const base64 = createHash("shake256", { outputLength: size }).update("seed").digest("base64");
  const marker = (side) => `-----${side} PRIVATE KEY-----`;
  const pem = [marker("BEGIN"), ...base64.match(/.{1,64}/g), marker("END"), ""].join("\n");
  const lines = pem.trim().split("\n");
  const forms = {
    whole: pem,
    "with CRLF": pem.replaceAll("\n", "\r\n"),
    "cut off": pem.slice(0, 80),
    "without its head": lines.slice(1).join("\n"),
    "JSON-escaped": JSON.stringify({ private_key: pem, id: "kept" }),
    "JSON-escaped and cut off": JSON.stringify({ private_key: pem.slice(0, 80) }),
    "on one line": lines.join(" "),
    "from grep": lines.map((line, at) => `certs/server/private/key.pem:${at + 1}:${line}`).join("\n"),
    "in source code": lines.map((line) => `  "${line}\\n" +`).join("\n"),
    "in YAML": `key: |\n${lines.map((line) => `  ${line}`).join("\n")}\nnext: kept`,
  };

  test.each(Object.entries(forms))("%s", (_, text) => {
    const hidden = hide(`before\n${text}\nafter all`);
    for (const line of lines.slice(1, -1)) expect(hidden).not.toContain(line.slice(0, 12));
    expect(hidden).toMatch(/^before\n[^]*\nafter all$/);
    expect(hidden.split("\n")).toHaveLength(text.split("\n").length + 2);
    expect(hidden.includes("kept")).toBe(text.includes("kept"));
  });
});

test("known values come from .env files as people write them, and from the environment", () => {
  const files = {
    ".env": `export API_SECRET="one ${noise(9)}" # note\r\nDB_PASSWORD=two${noise(9)} # note\r\nHOST_NAME=three${noise(9)}\r\nDEBUG_TOKEN=true\r\nPG_PASSWORD=postgres\r\nAUTH_SECRET=localhost`,
    "apps/web/.env.local": `DATABASE_URL=postgres://app:four${noise(9)}@db/app`,
    ".env.example": `API_SECRET=five${noise(9)}`,
  };
  const text = ["one ", "two", "three", "four", "five", "six"].map((word) => word + noise(9)).join(", ");
  expect(hide(`${text}, true postgres localhost`, { files, env: { CI_TOKEN: `six${noise(9)}` } })).toBe(
    `<API_SECRET>, <DB_PASSWORD>, three${noise(9)}, <DATABASE_URL>, five${noise(9)}, <CI_TOKEN>, true postgres localhost`,
  );
});

const VALUE = noise(22);

test.each([
  [".env", `ConnectionStrings__Default="Server=db;Password=${VALUE};"`],
  [".env", `CREDS='{"client_secret":"${VALUE}"}'`],
  [".env", `API_TOKEN=\${CI_TOKEN:-${VALUE}}`],
  [".env", `SMTP_PW=${VALUE}`],
  [".env", `# API_TOKEN=${VALUE}`],
  ["prod.env", `API_TOKEN=${VALUE}`],
  [".dev.vars", `API_TOKEN=${VALUE}`],
  ["storefront/.env", `API_TOKEN=${VALUE}`],
  ["packages/zoo/.env", `API_TOKEN=${VALUE}`],
])("a value is known from %s: %#", (path, content) => {
  const packages = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`packages/p${at}/index.ts`, ""]));
  expect(hide(`sent ${VALUE}`, { files: { ...packages, [path]: content } })).toMatch(/^sent <\w+>$/);
});

test("a value is known from a .env between the root and the current folder", () => {
  const world = madeUpWorld({ files: { "sites/shop/.env.test": `API_TOKEN=${VALUE}` } });
  const origin = { projectRoot: PROJECT, trusted: true, secretPatterns: [] };
  expect(createMasker(allSecrets(world, origin, `${PROJECT}/sites/shop/src`)).mask(VALUE)).toBe("[REDACTED:API_TOKEN]");
});

test.each([
  ["PASSWORD_HASHER=argon2id", 'import { argon2id } from "hash-wasm"'],
  ["TOKEN_STORAGE_KEY=auth_token_v2", 'localStorage.getItem("auth_token_v2")'],
  ["SECRET_MANAGER_PROJECT=shop-prod-4821", "gcloud --project shop-prod-4821"],
  ["POSTGRES_DB=shop_dev\nPOSTGRES_PASSWORD=shop_dev\nURL=postgres://app:shop_dev@db/x", "database: shop_development"],
  [`JWT_SECRET=${"0123456789abcdef".repeat(2)}`, 'const HEX = "0123456789abcdef";'],
  ["# JWT_SECRET=generate-one-with-openssl", "See generate-one-with-openssl"],
])("a setting in .env garbles no code: %j", (content, code) => {
  expect(hide(code, { files: { ".env": content } })).toBe(code);
});

test.each([
  "PGPASSWORD=hunter22 psql",
  "mysql -u root -phunter22 shop",
  "curl -u me:hunter22 localhost",
  "tool --token hunter22",
  `post '{"password": "hunter22"}'`,
])("what we log hides a labelled value: %s", (line) => {
  expect(createMasker(detectorFor()).mask(line)).toBe(line.replace("hunter22", "[REDACTED:secret]"));
});

test("replacing keeps the shape and skips binary data", () => {
  const response = {
    content: [
      { type: "text", text: "a" },
      { type: "image", data: "a" },
    ],
    file: { base64: "a", count: 1 },
    none: null,
  };
  expect(mapTexts(response, (text) => text.replace(/^a$/, "b"))).toEqual({
    ...response,
    content: [{ type: "text", text: "b" }, response.content[1]],
  });
});

test("a GitHub App's stateless token is replaced whole", () => {
  expect(hide(`a ${"ghs"}_1234567_eyJ${noise(30)}.eyJ${noise(380)}.${noise(40)}-_${noise(44)} z`)).toBe(
    "a <github-token> z",
  );
});

test.each([
  ["Password=", ";Server=db", "password"],
  ["host=db password=", " dbname=shop", "password"],
  ["root:", "@tcp(db:3306)/shop", "password"],
  ["jdbc:oracle:thin:app/", "@db", "password"],
  ["https://", "@github.com/shop/app.git", "password"],
  ["db:5432:shop:app:", "", "password"],
  ["Authorization: ApiKey ", "", "bearer-token"],
  ["x-api-key: ", "", "bearer-token"],
  ["\\u0022ghp_", "", "github-token"],
])("replaces the secret after %s", (before, after, kind) => {
  expect(hide(before + noise(36) + after)).toBe(`${before.replace("ghp_", "")}<${kind}>${after}`);
});

test("Google's newer keys are replaced whole", () => {
  expect(hide(`a ${"AQ"}.${noise(30)}-${noise(19)} z`)).toBe("a <google-api-key> z");
});
