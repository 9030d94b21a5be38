import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { missedKeys } from "../../../e2e/support/random-keys.js";
import { findLabelledSecrets } from "./labelled.js";
import { replaceMatches } from "./replace.js";
import { findVendorTokens } from "./tokens.js";

const hide = (text) => replaceMatches(text, findLabelledSecrets(text), () => "§");
const random = (seed, length) => createHash("sha512").update(seed).digest("base64").replace(/\W/g, "").slice(0, length);

/** Each § is a secret, and all else must stay. */
const SHAPES = {
  "docker inspect": '"Env": [\n "PATH=/usr/bin",\n "POSTGRES_PASSWORD=§",\n "PGDATA=/data"\n]',
  "docker inspect --format": "[PORT=80 MYSQL_ROOT_PASSWORD=§ APP_KEY=§]",
  "compose config": "environment:\n  SMTP_PASS: §\n  JWT_SECRET: '§'\n  SMTP_USER: mailer",
  "a pod's env": "- name: API_TOKEN\n  value: §\n- name: REGION\n  value: eu-west-1a-Zone9",
  "an app spec": "envs:\n- key: SESSION_SECRET\n  scope: RUN_TIME\n  value: §",
  "kubectl describe": "    Environment:\n      DB_PASSWORD:  §\n      DB_HOST:      db-0.internal",
  "a Secret in YAML":
    "apiVersion: v1\ndata:\n  url: §\n  ca.crt: §\nkind: Secret\nmetadata:\n  name: shop\n  uid: 4a1b9c3d-77aa\n---\napiVersion: v1\ndata:\n  mode: cHJvZHVjdGlvbg==\nkind: ConfigMap",
  "a list of Secrets":
    'apiVersion: v1\nitems:\n- apiVersion: v1\n  data:\n    dsn: §\n  kind: Secret\n  metadata:\n    annotations:\n      last: |\n        {"apiVersion":"v1","stringData":{"dsn":"§"},"kind":"Secret"}\nkind: List',
  "a Secret in JSON":
    '{\n  "apiVersion": "v1",\n  "data": {\n    "user": "§"\n  },\n  "kind": "Secret",\n  "type": "Opaque"\n}',
  "aws secretsmanager":
    '"Name": "prod/db", "SecretString": "{\\"username\\":\\"admin\\",\\"password\\":\\"§\\"}", "VersionId": "a1b2c3d4-5678-90ab"',
  "aws ssm": '{ "Name": "/prod/stripe", "Type": "SecureString", "Value": "§", "Version": 3 }',
  "az app settings":
    '[{ "name": "MAIL_PASSWORD", "slotSetting": false, "value": "§" }, { "name": "BUILD", "value": "9fK2mQ7xLp" }]',
  "az keys": '{ "primaryKey": "§", "secondaryKey": "§", "key1": "§" }',
  "heroku config": "=== shop Config Vars\nRAILS_ENV:        production\nSECRET_KEY_BASE:  §",
  "vault kv get": "Key         Value\n---         -----\npassword    §\nusername    shop_Reader7",
  "a table with lines": "║ MAILER_API_KEY │ § ║\n║ PORT │ 3000 ║",
  psql: " id | email | api_token\n----+-------+----------\n  1 | a@b.io | §\n  2 | c@d.io | §\n(2 rows)",
  ini: "[client]\nuser = shop\npassword = §",
  toml: '[registry]\ntoken = "§"\nindex = "sparse"',
  properties: "spring.datasource.password=§\nspring.datasource.username=shop",
  xml: '<server><username>ci</username><password>§</password></server>\n<add key="ApiKey" value="§" />',
  ps: "app --db-password § --client-secret=§ --port 80",
  headers: "> X-Auth-Token: §\n> PRIVATE-TOKEN: §\n> Accept: */*",
  "a query string": "GET /v1/items?page=2&access_token=§&sort=name HTTP/1.1",
  "a connection string": "Server=db;User Id=sa;Password=§;Encrypt=true",
  netrc: "machine api.internal login ci password §",
  npmrc: "//registry.internal/:_authToken=§",
  wireguard: "PrivateKey = §\nPublicKey = xTIBA5rboUvnH4htodjb6e697QjLERt1NAB4mZqp8Dg=",
  "an object in Node": "{\n  host: 'db',\n  password: '§',\n  port: 5432\n}",
  "a label of two words": "Client ID: 8fj2KxP0\nClient Secret: §",
};

test.each(Object.entries(SHAPES))("%s", (name, shape) => {
  for (let round = 0; round < 20; round++)
    expect(hide(shape.replace(/§/g, (_, at) => random(`${name}${at}${round}`, 32)))).toBe(shape);
});

test.each(["Summer2024!", "hunter2hunter2", "correct-horse-battery-staple", "p@ss/w0rd#1"])(
  "a password that a person chose: %s",
  (value) => {
    expect(hide(`DB_PASSWORD=${value}\n"password": "${value}"`)).toBe('DB_PASSWORD=§\n"password": "§"');
  },
);

test.each([
  "password: string;",
  "token = self.next_token2()",
  "apiKey: config.providers.s3.apiKey,",
  'const password = "Summer2024!";',
  'token: "test-token-12345"',
  "password: ${DB_PASSWORD}",
  "PASSWORD=$(cat /run/secrets/db)",
  "API_KEY=<your key>",
  "private_key: /etc/ssl/private/site2.key",
  "secretName: shop-tls-2024",
  "secret: shop-tls-2024",
  "max_tokens: 100000000",
  "PWD=/home/dev/project2",
  '"key": "9fceb02d0ae598e95dc970b74767f19372d61af8"',
  '"js-tokens": "^4.0.0-beta.12"',
  "password_hash: $2b$12$KIXQ1z5n7u9mB4vT8yLq3e",
  "--- PASS: TestResolve_V2Token (0.01s)",
  "--- PASS: TestGetGitDirInPath_RegularRepo (0.02s)",
  "APIKey:     PostHogAPIKey,",
  "password: postgres",
])("%s stays", (text) => expect(hide(text)).toBe(text));

test("no random key of any vendor is taken for a sample", () => {
  expect(missedKeys(300)).toEqual([]);
  expect(findVendorTokens(`A_Y6${"Q~"}${random("c", 28)}...`)).toHaveLength(1);
  expect(findVendorTokens(`${"glpat"}-${random("a", 8)}-my_${random("b", 8)}`)).toHaveLength(1);
});
