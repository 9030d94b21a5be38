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
  "empty cells": " id | name | api_token\n----+------+-----\n  1 | al   | \n  2 |      | §\n  3 | bo   | §\n(3 rows)",
  "one column": " api_token\n-----------\n §\n §\n(2 rows)\n\n+----------+\n| password |\n+----------+\n| § |",
  "columns by tabs": "id\tname\tpassword\n1\t\t§",
  "a quoted comma": 'name,Password,Console sign-in URL\n"Smith, Al",§,x\nbo,"§",',
  "one table below another": "id,name\n1,al\nuser,password\nbo,§",
  semicolons: "id;note;password\r\n1;;§\r\n",
  "a diff of a CSV file": " id,user,password\n 1,amy,\n+2,bob,§",
  "a data frame": "   id  user  password\n0   1   bob  §",
  "a dump":
    "COPY public.users (id, name, api_token) FROM stdin;\n1\tbo\t§\n\\.\n\nINSERT INTO users (name, made, password) VALUES ('O''Neil, A', now(), '§'),\n ('bo', NULL, '§');",
  "a name above its value": 'requirepass\n§\n1) "api_token"\n2) "§"',
  "a YAML list": "api_keys:\n  - §",
  "XML by an attribute": '<string name="api_secret">§</string>\n<password>\n  §\n</password>',
  "a diff of a pod": "   - name: DB_PASSWORD\n-    value: §\n+    value: §",
  "a diff of a Secret": "@@ -1,4 +1,4 @@\n apiVersion: v1\n kind: Secret\n data:\n-  url: §\n+  url: §",
  "a diff of words": "DB_PASSWORD=[-old-]{+§+}",
  "a command as a list": `"Cmd": [\n  "redis-server",\n  "--requirepass",\n  "§"\n]\n['mysql', '-uroot', '-p§']`,
  "a command as a YAML list": "args:\n  - --password\n  - §\ntest:\n  - redis-cli\n  - -a\n  - §\n  - ping",
  "a string on the next line": "const apiSecret =\n  '§';\nAPI_TOKEN = (\n    \"§\"\n)",
  "a string in a wrapper": `app.secret_key = b'§'\nlet api_key = String::from("§");\nvar jwtSecret = []byte("§")\npassword: Some("§")`,
  "a declared type": 'const apiKey string = "§"\nconst char password[] = "§";\napi_secret: str = Field(default="§")',
  "a setter": 'source.setPassword("§");\nget(url, auth=("ann", "§"))',
  "a debugger's string": '["password"]=>\n  string(32) "§"\n"password": {\n  "S": "§"\n}',
  "an address in an address": "GET /login?next=%2Fapi%3Faccess_token%3D§ HTTP/1.1",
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
  "words in brackets": "DB password (prod): §\nToken [expires in 1h]: §",
  "words after a label": "API key for staging: §\nThe password of the admin user: §\nPassword prod: §",
  "a sentence that gives it": "The root password is §.\nYour new API key is: §\nPassword has been reset to §",
  "MySQL's first start": "[Note] A temporary password is generated for root@localhost: §",
  "an arrow or a dash": "admin password -> §\nWiFi password - §",
  "the line below": "Please use the following password to proceed to installation:\n\n§\n\nThis may also be found at",
  "a YAML block": "api_token: >-\n  §\nport: 80",
  Markdown: "- **Password:** `§`\n- **API key**: §\n| `db_password` | `§` |",
  "a CSV file": "email,password,role\nann@shop.io,§,admin",
  "a form's body": "user=dev&pass=§&remember=1\nuser%5Bpassword%5D=§&user%5Bpassword_confirmation%5D=§\nlogin[pwd]=§",
  "a multipart form": 'Content-Disposition: form-data; name="password"\r\n\r\n§\r\n--boundary',
  "terraform output": '{ "db_password": { "sensitive": true, "type": "string", "value": "§" } }',
  "a typed constant": 'const apiKey: string = "§";\nSECRET_KEY: str = "§"',
  "a call with a name and a value": "define('DB_PASSWORD', '§');\nheaders.set(\"x-api-key\", \"§\")",
  "a default in a template": "DB_PASSWORD=${DB_PASSWORD:-§}",
  "an argument list": "Command '['deploy', '--token', '§']' returned non-zero exit status 1",
  "config set": "aws configure set aws_secret_access_key §\nnpm config set //r.internal/:_authToken §",
  "a secret of a store": "S3_SECRET=§\nSSH_PASS=§\nSTORAGE_SECRET=§",
  colours: "\x1b[32mAPI_TOKEN\x1b[0m=\x1b[33m§\x1b[0m",
  "Set-Cookie": "< set-cookie: _shop_session=§; path=/; HttpOnly\n< set-cookie: cf_clearance=§; Secure",
  Cookie: "Cookie: theme=dark; PHPSESSID=§; _ga=GA1.2.1739482057.1700000000; remember_web=§",
  "cookies in Node": "'set-cookie': [\n  'sid=§; Path=/',\n  'refresh=§; Path=/'\n],",
  "curl's cookies": "curl -b 'sid=§' -H 'Cookie: auth=§' shop.io\n#HttpOnly_shop.io\tFALSE\t/\tTRUE\t0\tsid\t§",
  "a browser's cookies": '{ "name": "sid", "value": "§", "domain": "shop.io", "httpOnly": true }',
  "curl -u": "curl -sSu deploy:§ shop.io\ncurl shop.io \\\n  --user 'deploy:§'",
  "database clients":
    "mysqldump -h db -uroot -p§ shop\nredis-cli -h cache -a § ping\nmongosh -u app -p '§'\nsqlcmd -S db -U sa -P §\nsqlplus app/§@db",
  "other programs":
    "sshpass -p § ssh -p 2222 web1\ndocker login -u ci -p § r.internal\nldapsearch -x -w § -b dc=shop\nsmbclient //nas/x -U ann%§\nopenssl rsa -passin pass:§\nkeytool -storepass § -list\nhtpasswd -bc .htpasswd ann §",
  "a password through a pipe": "echo '§' | sudo -S id\necho § | docker login --password-stdin\necho ann:§ | chpasswd",
  "a flag after the user's name": "etcdctl --user root:§ get /\nshopctl -u admin -p § sync",
  "a label with a number": "Unseal Key 1: §\nAPI token #2: §",
  "a label and a space": "ValueError: Invalid header value b'token §\\n'\nmysqladmin -u root password §",
  "a fallback":
    'const key = process.env.API_KEY || "§";\nvariable "db_password" {\n  type = string\n  default = "§"\n}',
  "a plan's change": '~ password = "old" -> "§"',
  "a field that a test fills": "await page.getByLabel('Password').fill('§');",
  "a property list": "<key>API_TOKEN</key>\n<string>§</string>",
  "a map in Go": "map[Accept:[*/*] X-Api-Key:[§]]",
  "a key as the user": "curl -u §: https://api.shop.io/v1/orders",
  "quoted words": 'dotnet user-secrets set "Db:Password" "§"',
  SQL: "CREATE USER app WITH PASSWORD '§';\nALTER USER 'app'@'%' IDENTIFIED BY '§';",
};

test.each(Object.entries(SHAPES))("%s", (name, shape) => {
  for (let round = 0; round < 20; round++)
    expect(hide(shape.replace(/§/g, (_, at) => random(`${name}${at}${round}`, 32)))).toBe(shape);
});

test.each([
  "Summer2024!",
  "hunter2hunter2",
  "correct-horse-battery-staple",
  `${"horsebattery".repeat(8)}7`,
  "p@ss/w0rd#1",
  "Größe2024!x",
  `$${random("dollar", 16)}7`,
])("a password that a person chose: %s", (value) => {
  expect(hide(`DB_PASSWORD=${value}\n"password": "${value}"`)).toBe('DB_PASSWORD=§\n"password": "§"');
});

test.each([
  "password: string;",
  "#define CKA_TOKEN 0x00000001UL",
  "#define SN_revPassphrase  SN_other\n#define OBJ_id_it_confirm  OBJ_id_it,13L",
  "SECKEYPrivateKey *PK11_FindKeyByKeyID(PK11SlotInfo *slot,",
  "token = self.next_token2()",
  "apiKey: config.providers.s3.apiKey,",
  'const password = "Summer2024!";',
  'token: "test-token-12345"',
  "password: ${DB_PASSWORD}",
  "PASSWORD=$(cat /run/secrets/db)",
  "API_KEY=<your key>",
  "# SENDGRID_API_KEY=SG.xxxxx\nAUTH_TOKEN=xxxxx.yyyyy.zzzzz\nTWILIO_TOKEN=ACXXXXX",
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
  'token := r.Header.Get("X-Session")',
  "password = sha256Hex(input)",
  "token = b64url(hmac256(k, msg))",
  "secret = cfg.JWTKey",
  "let token = Uuid::new_v4().to_string();",
  "$token = $this->jwt->encode($claims);",
  "privateKey  ed25519.PrivateKey",
  "    password: Argon2Hash",
  "    secret: Route53Credentials",
  "    token: Option<Secret<Vec<u8>>>,",
  "    apiKey: Uint8Array",
  "password VARCHAR(255) NOT NULL",
  "'password' => 'required|min:12|confirmed',",
  "password:e.a(t,n),token:r[0].x",
  "| password | **Required** |",
  "| token | 256-bit value |",
  "| Store | Password |\n| --- | --- |\n| users | argon2id |",
  "- **Secret:** AES-256-GCM at rest\n- **Auth:** OAuth2.0 with PKCE",
  "Password rules (see below): twelve characters or more",
  "API key for staging: ask the platform team",
  "The password is bcrypt-hashed, and the token is base64url-encoded.",
  "Refresh the token in commit: 9fceb02d0ae598e95dc970b74767f19372d61af8",
  "Reset password for user: alice1990",
  "arn:aws:secretsmanager:eu-west-1:111122223333:secret:shop/db-Xk3pQz",
  '"NextLockToken": "7b3bcec2-374e-4c5a-b2b9-563b1ec49c8e"',
  "Set-Cookie: locale=en-GB; Path=/; Max-Age=31536000",
  "Cookie: session=<session id>; prefs=%7B%22theme%22%3A%22dark%22%7D",
  "docker run -u 1000:1000 -p8080:8080 mysql -p3306:3306\nmkdir -p build/reports2\nmysql -uroot -p inventory2024",
  "curl -u user:password shop.io\ncurl -u $USER:$TOKEN shop.io\nsshpass -f pw.txt ssh -p 222222 web1",
  "  --password string   The password to sign in with\nPass the --token option instead.",
  'FUNCTION_PASS("sjljehprepare", Pass)',
  "var t={token:n0x.aB3,secret:!0};",
  "psql --no-password analytics2024",
  "  Column  | Type\n----------+------\n password | text\n address1 | text\n address2 | text",
  "| Field | Type |\n|---|---|\n| password | string |\n| address1 | string |",
  "table,column,type\nusers,id,int4\nusers,password,varchar\nusers,address1,varchar",
  "a3f9c21\tbob\tfix password\nc0ffee1\tamy\tPROJ-1234",
  "shop.views.reset_password\n~~~~~~~~~~~~~~~~~~~~~~~~~\n\ntoken\n^^^^^^^^^^^^^^^^",
  "INSERT INTO users (name, password) VALUES (@p0, @param1);",
  "render_pass: gbuffer0\nfirst_pass=mem2reg\nverify_password: 312.4µs",
  "suite,pass,fail\nunit,1048576,0",
  "auth-secret: basic-auth-5g8hk2m9tf",
  "reset password: user_id=12345, see CVE-2024-12345\npassword: CVE-2024-12345\n--password:#ff00aa;",
  '"token": "0x9fceb02d0ae598e95dc970b74767f19372d61af8"',
  'token = os.getenv("GITHUB_APP_TOKEN_V2")\nsecret = load("shop/production/db")',
  "password\nreset_password_2024.html\ntoken\ntokenizer_v2_large",
  "args:\n  - --password\n  - --verbose2",
  "seed: 1234567890123456",
  '"token": "installationtoken42"',
  "Token address: 0x9fceb02d0ae598e95dc970b74767f19372d61af8",
  "Cache hit occurred on the primary key Linux-X64-cargo-9fceb02d0ae598e95dc970b7",
  "[![coverage](https://codecov.io/gh/shop/badge.svg?token=bRzR3RyOXZ)](https://codecov.io)",
])("%j stays", (text) => expect(hide(text)).toBe(text));

test.each(["TOTP seed: §", "2FA secret: §", "Authenticator key (manual entry): §", "MFA_SEED=§"])(
  "a seed for one-time passwords: %s",
  (shape) => {
    for (const seed of ["KZXW6YTBOI4DQMZSGE3TKNRX", "QHZKWXJPMVRTYBNC", "kzxw 6ytb oi4d qmzs ge3t knrx"])
      expect(hide(shape.replace("§", seed))).toBe(shape);
  },
);

test.each([
  "PGPASSWORD=§ psql",
  "export DB_PASSWORD=§",
  "mysql -u root -p§ shop",
  "curl -u me:§ localhost",
  "tool --password §",
  `curl -d '{"password": "§"}' localhost`,
  "user=ann&password=§",
])("on a command line, a plain word is a password too: %s", (shape) => {
  expect(hide(shape.replace("§", "swordfish"))).toBe(shape);
});

test("a password that is drawn from all the signs is hidden whole, nearly always", () => {
  const signs = "abcdefghijklmnopqrstuvwxyz0123456789!@#$%^&*(-_=+)";
  const drawn = Array.from({ length: 500 }, (_, seed) =>
    [...createHash("sha512").update(String(seed)).digest()].map((byte) => signs[byte % signs.length]).join(""),
  );
  for (const lead of ["SECRET_KEY=a", "password: ", "SECRET_KEY = '"]) {
    const quote = lead.endsWith("'") ? "'" : "";
    expect(drawn.filter((value) => hide(lead + value + quote).includes(value.slice(-8))).length).toBeLessThan(5);
  }
});

test("no random key of any vendor is taken for a sample", () => {
  expect(missedKeys(300)).toEqual([]);
  expect(findVendorTokens(["hvr", "pzamlFmpsmzxBfikmnogyzvr"].join("."))).toHaveLength(1);
  expect(findVendorTokens(`A_Y6${"Q~"}${random("c", 28)}...`)).toHaveLength(1);
  expect(findVendorTokens(`${"glpat"}-${random("a", 8)}-my_${random("b", 8)}`)).toHaveLength(1);
});

test("a password with a quote in it is hidden to its end", () => {
  expect(hide(JSON.stringify({ password: `${random("a", 8)}"${random("b", 12)}`, user: "ann" }))).toBe(
    '{"password":"§","user":"ann"}',
  );
});
