/** Tools that migrate a project's database, install its packages, publish it or send messages. */
import { ANY } from "../programs/rules.js";
import { applicationDatabase, clientDatabase } from "./destinations.js";
import { act, type ActingTool, type ActingTools, type ActRule } from "./rules.js";

const migrate = act("migrate");
const write = act("write-data");
const add = act("add-dependency");
const install = act("install");
const publish = act("publish");
const mail = act("send", { medium: "mail" });
const expose = act("expose");

const onDatabase =
  (...rules: ActRule[]) =>
  (): ActingTool => ({
    valued: "-c --config -d --schema --app --env --name --settings",
    previews: "--sql --create-only --dump-sql",
    destination: applicationDatabase,
    rules,
  });

export const projectTools: ActingTools = {
  prisma: onDatabase(migrate("migrate (?:dev|deploy|reset|resolve)|db push"), write("db (?:seed|execute)")),
  "drizzle-kit": onDatabase(migrate("(?:push|migrate)\\S*")),
  "rails rake": onDatabase(
    migrate(String.raw`(?:\S+ )*db:(?:migrate(?!:status)|rollback|prepare|setup|schema:load)\S*`),
    write(String.raw`(?:\S+ )*db:seed\S*`),
  ),
  artisan: onDatabase(migrate("migrate(?::(?:rollback|fresh|refresh|reset))?"), write("db:seed")),
  "console symfony": onDatabase(migrate("(?:console )?(?:doctrine:(?:migrations:migrate|schema:update)|d:m:m)")),
  "manage.py django-admin django": onDatabase(migrate("migrate"), write("loaddata|createsuperuser")),
  "alembic flask aerich": onDatabase(migrate("(?:db )?(?:upgrade|downgrade|stamp)")),
  "sequelize sequelize-cli": onDatabase(migrate("db:migrate(?::undo\\S*)?"), write("db:seed\\S*")),
  "typeorm typeorm-ts-node-commonjs typeorm-ts-node-esm mikro-orm": onDatabase(
    migrate("migration:(?:run|revert|up|down)|schema:(?:sync|update)"),
  ),
  "knex kysely": onDatabase(migrate("migrate[: ](?:latest|up|down|rollback)"), write("seed[: ]run")),
  "diesel sqlx sea-orm-cli": onDatabase(migrate("migrat(?:e|ion) (?:run|revert|redo|up|down)")),
  "flyway liquibase": () => ({ ...onDatabase(migrate("migrate|undo|repair|update|rollback"))(), singleDash: true }),
  "dbmate goose migrate node-pg-migrate migrate-mongo db-migrate": () => ({
    ...onDatabase(migrate("(?:\\S+ ){0,8}(?:up|down|migrate|rollback|redo|force|up-to|down-to)"))(),
    singleDash: true,
    valued: "-path -database -dir -source",
  }),
  "atlas hasura sqitch": onDatabase(migrate("(?:migrate|schema) apply|deploy")),
  supabase: () => ({
    rules: [
      migrate("db push", { unless: "--local --db-url", isLive: true }),
      migrate("migration up", { given: "--linked", isLive: true }),
      migrate("db push|migration up"),
      act("deploy")("functions deploy", { isLive: true }),
    ],
  }),
  "pg_restore mongorestore mongoimport mysqlimport": () => ({
    previews: "-l --list",
    destination: clientDatabase,
    rules: [write(ANY)],
  }),
  mix: onDatabase(migrate("ecto\\.(?:migrate|rollback|setup)"), install("deps\\.get")),
  dotnet: onDatabase(migrate("ef database update"), add("add (?:\\S+ )?package")),

  "npm pnpm yarn bun": () => ({
    valued: "--filter -F --prefix -C --workspace --cwd --registry",
    rules: [
      expose("access (?:public|set status=public)"),
      publish("dist-tag add|deprecate"),
      install("install|i|add", { given: "-g --global" }),
      add("(?:workspace \\S+ )?(?:install|i|add) \\S+"),
      install("install|i|ci|update|upgrade|up"),
    ],
  }),
  pip: () => ({ valued: "-r --requirement -e -c -i", rules: [add("install (?!\\.)\\S+"), install("install")] }),
  uv: () => ({ valued: "-r -e", rules: [add("add|pip install (?!\\.)\\S+"), install("sync|(?:pip|tool) install")] }),
  "poetry pdm rye pixi cargo bundle deno": () => ({ rules: [add("add"), install("install")] }),
  "pipenv conda mamba gem": () => ({ rules: [add("install \\S+"), install("install")] }),
  go: () => ({ rules: [add("get \\S+"), install("install \\S+@\\S+")] }),
  composer: () => ({ rules: [add("require"), install("install|update")] }),
  "flutter dart": () => ({ rules: [add("pub add"), publish("pub publish")] }),
  "brew apt apt-get dnf yum apk pipx": () => ({ rules: [install("install|add")] }),

  "semantic-release release-it np": () => ({ previews: "-d --no-publish", rules: [publish(ANY)] }),
  goreleaser: () => ({ previews: "--snapshot --skip-publish --skip=publish", rules: [publish("release|$")] }),
  "ovsx maturin nuget choco conan": () => ({ rules: [publish("publish|push|upload")] }),
  pod: () => ({ rules: [publish("trunk push")] }),
  fastlane: () => ({ rules: [publish("(?:\\S+ )?(?:release|deliver|supply|pilot|upload_to_\\S+)")] }),

  "mail mailx s-nail mutt neomutt": () => ({ valued: "-s -a -c -b -r", previews: "-f -H -e", rules: [mail("\\S+")] }),
  "sendmail msmtp ssmtp swaks sendemail send-mailmessage": () => ({
    previews: "-bp -bv --quit-after --dump-mail --pretend",
    rules: [mail(ANY)],
  }),
  "himalaya gog gam": () => ({ rules: [mail("(?:\\S+ ){0,2}(?:send|sendemail)")] }),
  twilio: () => ({
    rules: [act("send")("api:core:(?:messages|calls):create", { medium: "phone" }), mail("email:send")],
  }),
  "slack slackcat signal-cli telegram-send toot": () => ({
    valued: "-a -u",
    rules: [act("send")("(?:chat )?send|post", { medium: "chat" })],
  }),
  "docker podman": () => ({
    valued: "-t --tag -f --file",
    rules: [publish("(?:buildx |compose )?(?:build|bake)", { given: "--push" })],
  }),
  "jj gt hg sl": () => ({ rules: [act("push")("(?:git )?push|(?:stack )?submit|ss")] }),
  ngrok: () => ({ rules: [expose("http|tcp|start")] }),
  cloudflared: () => ({ rules: [expose("tunnel", { given: "--url" })] }),
  "lt localtunnel": () => ({ rules: [expose(ANY, { given: "-p --port" })] }),
  tailscale: () => ({ rules: [expose("funnel (?!status|reset|off)\\S+")] }),
};
