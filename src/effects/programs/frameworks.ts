/** Subcommands that reset a database, publish a package or install one for the whole machine. */
import { ANY, rule, type Tools } from "./rules.js";

const database = rule("database");
const infra = rule("infrastructure");
const publish = rule("publish");
const global = rule("install-global");

export const frameworkTools: Tools = {
  prisma: () => ({
    valued: "--schema",
    rules: [
      database("migrate reset"),
      database("db push", { given: "--force-reset --accept-data-loss" }),
      database("migrate diff", { given: "--shadow-database-url" }),
    ],
  }),
  "drizzle-kit": () => ({ rules: [database("push\\S*", { given: "--force" })] }),
  supabase: () => ({
    valued: "--workdir",
    rules: [
      database("db reset|migrations? down"),
      database("stop", { given: "--no-backup" }),
      infra("(?:projects|branches) delete|secrets unset"),
    ],
  }),
  "rails rake": () => ({
    rules: [
      database(
        String.raw`(?:\S+ )*db:(?:drop|reset|purge|truncate_all|schema:load|structure:load|migrate:reset|seed:replant)\S*`,
      ),
    ],
  }),
  artisan: () => ({
    rules: [
      database("migrate:(?:fresh|reset|refresh)|db:wipe", { unless: "--pretend" }),
      rule("harmless")("(?:optimize|view|event|schedule):\\S+"),
    ],
  }),
  "console symfony": () => ({
    rules: [
      database("(?:console )?(?:doctrine:(?:database|schema):drop|d:[ds]:d)"),
      database("(?:console )?doctrine:fixtures:load", { unless: "--append" }),
    ],
  }),
  "manage.py django-admin django": () => ({ rules: [database("flush|reset_db|reset_schema|migrate \\S+ zero")] }),
  "alembic flask": () => ({
    valued: "-c -n -x --app",
    rules: [rule("harmless")("(?:db )?(?:revision|migrate)"), database("(?:db )?downgrade base", { unless: "--sql" })],
  }),
  "sequelize sequelize-cli": () => ({ rules: [database("db:drop|db:migrate:undo:all")] }),
  "typeorm typeorm-ts-node-commonjs typeorm-ts-node-esm mikro-orm": () => ({
    valued: "-d",
    rules: [database("(?:schema|migration):(?:drop|fresh)")],
  }),
  knex: () => ({ rules: [database("migrate:rollback", { given: "--all" })] }),
  mix: () => ({ rules: [database("ecto\\.(?:drop|reset)"), publish("hex\\.publish")] }),
  dotnet: () => ({
    rules: [
      database("ef database (?:drop|update 0)"),
      publish("nuget push"),
      global("tool install", { given: "-g --global" }),
    ],
  }),
  "diesel sqlx sea-orm-cli": () => ({
    rules: [database("(?:database|db) (?:reset|drop)|migrate (?:fresh|reset|refresh)")],
  }),
  "flyway liquibase": () => ({ singleDash: true, rules: [database("clean|drop-?[aA]ll")] }),
  "dbmate goose migrate": () => ({
    singleDash: true,
    valued: "-path -database -dir -source",
    rules: [database("(?:\\S+ ){0,2}(?:drop|reset)")],
  }),
  atlas: () => ({ rules: [database("schema clean|clusters? delete")] }),
  wp: () => ({ rules: [database("db (?:reset|drop|clean)|site empty")] }),
  dropdb: () => ({ rules: [database(ANY)] }),
  "mysqladmin mariadb-admin": () => ({ valued: "-h -u -P", attached: "-p", rules: [database("drop")] }),
  pg_restore: () => ({ valued: "-d -h -p -U -f", rules: [database(ANY, { given: "-c --clean" })] }),
  mongorestore: () => ({ rules: [database(ANY, { given: "--drop" })] }),
  turso: () => ({ rules: [database("(?:db|group) destroy")] }),
  "neon neonctl pscale": () => ({ rules: [database("(?:projects?|branch(?:es)?|databases?) (?:delete|reset)")] }),

  "npm pnpm bun": () => ({
    valued: "--filter -F --prefix -C --workspace",
    complete: true,
    rules: [
      rule("lose")("unpublish"),
      publish("publish"),
      global("install|i|add", { given: "-g --global --location=global" }),
    ],
  }),
  yarn: () => ({ complete: true, rules: [publish("(?:npm )?publish"), global("global add")] }),
  cargo: () => ({ complete: true, rules: [publish("publish"), global("install")] }),
  gem: () => ({ complete: true, rules: [publish("push"), global("install")] }),
  twine: () => ({ rules: [publish("upload")] }),
  "poetry flit hatch pdm lerna changeset vsce jsr deno": () => ({ complete: true, rules: [publish("publish")] }),
  uv: () => ({ complete: true, rules: [publish("publish"), global("pip install", { given: "--system" })] }),
  pip: () => ({ complete: true, rules: [global("install", { given: "--user --break-system-packages" })] }),
  "mvn mvnw": () => ({ rules: [publish("(?:\\S+ )*deploy")] }),
  "gradle gradlew": () => ({ rules: [publish("(?:\\S+ )*(?:\\S*:)?publish(?!\\S*Local)\\w*")] }),
};
