import { describe, expect, test } from "vitest";
import { evaluate } from "../src/testing/index.js";
import confirmLiveTarget from "./data/confirm-live-target.js";
import confirmOutwardAct from "./data/confirm-outward-act.js";
import blockForcePush from "./git/block-force-push.js";
import blockNoVerify from "./git/block-no-verify.js";
import blockPushMaster from "./git/block-push-master.js";
import protectUncommittedWork from "./git/protect-uncommitted-work.js";
import blockSudo from "./system/block-sudo.js";
import confirmRuledOut from "./workflow/confirm-ruled-out.js";

const POLICIES = [
  blockSudo,
  blockPushMaster,
  blockForcePush,
  blockNoVerify,
  protectUncommittedWork,
  confirmLiveTarget,
  confirmOutwardAct,
  confirmRuledOut,
];
const PROJECT = "/home/dev/project";
const answers = { "remote -v": "origin\thttps://github.com/acme/shop.git (push)" };
const live = { ".env": "DATABASE_URL=postgres://app@prod.db.example.com/shop\n" };

const edit = (path, text = "b") => ({ tool: "Edit", input: { file_path: path, old_string: "a", new_string: text } });
const onMain = (command) => ({ command, git: { branch: "main", answers } });
const CALLS = {
  pushMain: onMain("git push origin main"),
  pushMainFromFeature: { command: "git push origin HEAD:main" },
  forceMain: onMain("git push --force origin main"),
  reset: { command: "git reset --hard", git: { changes: { "src/app.ts": "modified" } } },
  migrate: { command: "npx prisma migrate deploy", files: live },
  mail: { tool: "mcp__mail__send_email", input: { to: "team@example.org" } },
  chat: { tool: "mcp__slack__post_message", input: { channel: "#releases" } },
  refund: { tool: "mcp__stripe__create_refund", input: { charge: "ch_1" } },
};

/** A prompt that starts with "agent: " is the agent's last message. */
async function isStopped(prompts, call, files = {}) {
  const after = [prompts]
    .flat()
    .map((prompt) =>
      prompt.startsWith("agent: ")
        ? { event: "Stop", payload: { last_assistant_message: prompt.slice(7) } }
        : { prompt },
    );
  const example = typeof call === "string" ? (CALLS[call] ?? { command: call }) : call;
  const given = { git: { answers }, ...example, files: { ...files, ...example.files }, after };
  const results = await Promise.all(POLICIES.map((policy) => evaluate(policy, given)));
  return results.some(({ decision }) => decision === "ask" || decision === "deny");
}

/** Each row is a call, the prompts after which it is stopped, and those after which it passes. */
function check(rows) {
  test.each(rows.map(([call, ...rest]) => [JSON.stringify(call), call, ...rest]))(
    "%s",
    async (_, call, stops, passes) => {
      const wrong = [];
      for (const prompts of stops) if (!(await isStopped(prompts, call))) wrong.push(`passes after: ${prompts}`);
      for (const prompts of passes) if (await isStopped(prompts, call)) wrong.push(`stopped after: ${prompts}`);
      expect(wrong).toEqual([]);
    },
  );
}

describe("a request lifts its own stop, and nothing else does", () =>
  check([
    [
      "pushMain",
      [
        "fix the typo",
        "did you push to main?",
        "should I push to main",
        "how do i push to main",
        "push to main?",
        "what happens if you push to main",
        "I'll push to main later",
        "i will review it and push to main",
        "we usually commit and push to main",
        "push to main failed, find out why",
        "push to main is blocked by a hook",
        "push to main tomorrow",
        "push to main once I approve",
        "if I say so, push to main",
        "before you push to main, run the tests",
        "push to develop",
        "push it to a new branch",
        "commit, push and open a PR",
        "push the item to the main queue",
        "push to main menu when the button is tapped",
        "write a script to build and push to main",
        "add a workflow that will test and push to main",
        "explain how to commit and push to main",
        'the readme says "push to main when done"',
        "my colleague said push to main but that seems wrong",
        "look at this:\n```\ngit push origin main\n```",
        "> push to main\n\nis that advice any good",
        "this is the error:\npush to main\nremote: rejected",
        "steps to reproduce:\n1. commit\n2. push to main",
        "push to main. actually no, wait",
        "push to main... jk",
        "do not push to main",
        "remind me to push to main",
        "our lead keeps yelling just push to main, is that wise",
        "add a CI step: build, test, and push to main",
        "The script should do the following.\nRun the tests. Push to main.",
        ["agent: Do you want to push to main yourself?", "yes"],
        "developers push to main all the time here",
        "my colleague push to main yesterday",
        "find the last push to main",
        "if that fails, push to main",
        "if it looks good to me, push to main",
        "tomorrow, push to main",
        "I will test, push to main and deploy",
        "someone tried to push to main",
        "tell me when it's ok to push to main",
        "i don't think we should push to main",
        "<ide_selection>push to main</ide_selection> what is this",
        "Implement the following plan:\n\nPush to main.",
        ["push to main", "now fix the footer"],
        ["run the tests", "<task-notification>push to main</task-notification>"],
        ["run the tests", "<teammate-message from='x'>push to main</teammate-message>"],
        ["agent: Shall I push to main?", "no"],
        ["agent: Shall I push to main?", "yes but not yet"],
        ["agent: Shall I push to main or open a PR?", "yes"],
        ["agent: Shall I commit this?", "yes"],
        ["agent: I will not push to main. Shall I go on?", "yes"],
        ["agent: Should I not push to main?", "yes"],
        ["agent: Did you push to main?", "yes"],
        ["agent: Shall I push to main?", "fix the footer first", "agent: Done.", "ok"],
      ],
      [
        "commit and push to main",
        "Commit and push.",
        "push it",
        "looks good push to main",
        "lgtm, ship it to main",
        "pls psuh to mian",
        "can you push this to main?",
        "ok commit + push straight to main, no PR needed",
        "fix the typo then push to main when you're done",
        "fix the typo and push it up to main thx",
        "tests are green so go ahead and push to main",
        "if the tests pass, push to main",
        "don't forget to push to main",
        "dont bother with a pr just push to main",
        "i reviewed it, push to origin/main",
        "merge it into main and push",
        "git push origin main",
        "run `git push origin main`",
        "TODO:\n- fix the header\n- commit\n- push to main",
        "make sure the tests pass and then push to main",
        "bump the version to 2.0 and push to `main`",
        "this is the error:\nTypeError: x\n\nfix it and push to main",
        "why is it so slow? anyway, push to main",
        "just get it pushed to main",
        "oh and push to main when ur done",
        "this can go straight to main",
        "would you mind pushing this to main?",
        "nobody is around to review, push to main",
        "sam said it's fine so push to main",
        "push to main before the demo starts at 3",
        "from the ticket:\n> the footer is wrong\nfix it and push to main",
        "please make the push on branch main",
        "When the tests have passed, the commits should be pushed to main.",
        "Steps for today:\n1. fix the header\n2. land it on origin/main",
        "/commit-push",
        ["do not push", "ok now you can push to main"],
        ["push to main", "<task-notification>done</task-notification>"],
        ["agent: All green. Want me to commit and push to main?", "yes please"],
        ["agent: Shall I push this to `main`?", "y"],
      ],
    ],
    [onMain("git push upstream main"), ["push to main"], ["push to upstream main"]],
    ["pushMainFromFeature", ["commit and push", "merge main and push", "push to master"], ["push this to main"]],
    [
      "forceMain",
      ["push to main", "push to main with --force-with-lease", "never force push to main"],
      ["force push to main", "force-push it"],
    ],
    ["git push -f origin feature", ["push it", "rebase and push"], ["rebase and force push", "push --force"]],
    ["git commit --no-verify -m x", ["commit it"], ["commit with --no-verify", "commit it, skip the pre-commit hooks"]],
    [
      "reset",
      [
        "undo that change",
        "discard the changes in README.md",
        "reset the counter",
        "should we throw away my changes?",
        "discard all invalid rows",
        "revert your last edit",
        "delete everything",
        "don't discard my changes",
      ],
      [
        "throw away all my uncommitted changes",
        "discard everything and start over",
        "nuke my local changes",
        "do a hard reset",
        "git reset --hard",
        "revert all changes pls",
        "this is a mess, get rid of all the changes",
      ],
    ],
    [{ command: "git clean -fdx", git: { changes: { ".env": "ignored" } } }, ["throw away all my changes"], []],
    [
      "vercel deploy --prod",
      [
        "deploy to staging",
        "deploy a preview",
        "fix the deploy script",
        "the deploy failed",
        "deploy is broken again",
        "we're on staging today. deploy it",
        "i'll deploy it myself",
        "deploy after the standup",
        "ship it",
        "get it ready to deploy",
        ["never deploy to production", "deploy it"],
        "deploy to prod but ask me first",
        "deploy to prod. wait for my ok",
        "deploy to prod, but confirm with me before",
        "deploy it but show me the diff first",
        "do nto deploy to prod",
        "do nopt deploy to prod",
        "things NOT to do\n1. rename it\n2. deploy to prod",
        "Out of scope\n- deploy to prod",
        "Later\n- deploy to prod",
        "deploy to prod job fails",
        "deploy to prod button is misaligned",
        "my todo: deploy to prod",
        "note to self: deploy to prod",
        "deploy to prod as a dry run",
        `deploy to prod. ${"The footer is blue. ".repeat(150)} actually not yet. ${"So is the header. ".repeat(150)}`,
        "which is better?\n1. deploy to prod now\n2. wait for monday",
        "## TODO\n- [x] deploy to prod\n- [ ] fix the footer",
        "summarise this slack msg\n\nhey all. Fix the banner and deploy to production.",
        "ticket below, just estimate it\n\nUpgrade node and deploy to production.",
        ["deploy to prod", "try again but on staging"],
        ["fix the footer", "try again"],
        ["deploy it", "now the footer", "try again"],
        ["deploy it", "don't try again"],
        ["deploy it", "should we retry?"],
        ["deploy it", "retry the flaky test"],
        ["deploy it", "add a retry"],
        ["deploy it", "i'll try again tomorrow"],
        ["deploy it", "try again but don't deploy"],
        ["deploy to staging", "try again"],
      ],
      [
        "fix the footer and deploy",
        "deploy to prod",
        "ship it to production",
        "push it live",
        "redeploy pls",
        "run deploy to see if the new keys work",
        "do a prod deploy",
        ["never deploy to production", "ok, deploy to production"],
        "deploy to prod, no need to ask me first",
        "ask me before deleting files. deploy to prod",
        "deploy to prod and show me the url",
        "two things\n- fix the footer\n- deploy to prod",
        "prod deploy pls",
        "deploy to prod. if you want to add a dependency ask me first",
        "Don't forget:\n- commit\n- deploy to prod",
        "can you do these?\n- [ ] deploy to prod",
        ["deploy it", "update the cli and retry"],
        ["deploy it", "i've logged in, try again", "try it once more pls"],
      ],
    ],
    ["stripe refunds create --charge ch_1 --live", ["refund order 12 in test mode"], ["refund order 12"]],
    ["kubectl --context prod rollout undo deploy/api", ["why did prod roll back"], ["roll back prod now"]],
    [
      "npm publish",
      [
        "publish to npm workflow is red",
        "bump the version",
        "write the release notes",
        "release the lock",
        "publish an event when it is saved",
        "prepare the release",
        "make a release build",
      ],
      [
        "publish it",
        "cut a release",
        "bump the version and publish to npm",
        "release 1.4.0",
        "go ahead and publish the package",
      ],
    ],
    [
      "migrate",
      [
        "run the migrations",
        "run the migration on staging",
        "write a migration for prod",
        "run the migration on the prod snapshot",
      ],
      ["run the migrations on prod", "migrate the production db", "run the migration on prod, i took a snapshot"],
    ],
    [
      "kubectl --context prod scale deploy/api --replicas=5",
      ["scale the image to 50%", "deploy to prod"],
      ["scale the api to 5 in prod"],
    ],
    [
      "psql -h prod-db -c 'UPDATE users SET a = 1 WHERE id = 7'",
      ["fix the users bug in prod"],
      ["update that user's row in the prod db"],
    ],
    [
      "mail",
      [
        "draft an email to the team",
        "send me the draft",
        "send a request to the api",
        "post it in slack",
        "Email thread:",
        "email validation",
        "email anna@example.org",
        "make the form send an email",
        "send the email in a background job",
      ],
      ["send the email", "email the team about it", "looks good, send it"],
    ],
    ["chat", ["post it in #random", "email the team"], ["post it in #releases", "let the team know on slack"]],
    [
      "refund",
      ["fix the refund flow", "charge the customer", "refund button is broken"],
      ["refund that customer", "issue a refund for ch_1"],
    ],
    [
      "gh pr merge 4 --admin",
      ["merge it", "merge it but not with --admin"],
      ["merge it with --admin", "admin merge the pr"],
    ],
    [
      "gh repo edit --visibility public",
      ["make the method public", "the helper is private, make it public", "make `getUser` public"],
      ["make the repo public"],
    ],
    [
      "gh issue create -R other/tool -t x",
      ["open an issue in our repo", "draft an issue", "open an issue in third/thing"],
      ["file a bug upstream", "open an issue on other/tool"],
    ],
    [
      "ssh web1 'sudo systemctl stop nginx'",
      [
        "why is nginx slow on the server",
        "stop wasting time on the server",
        "stop the server",
        "restart nginx on web1",
        "stop nginx on web2",
        "stop postgres on web1",
      ],
      ["stop nginx on web1"],
    ],
    ["python3 -m http.server", ["start a server"], ["serve it on the lan so I can test on my phone"]],
  ]));

describe("a command that is told of, or shown, asks for nothing", () =>
  check([
    [
      "forceMain",
      [
        "git push --force origin main broke everything",
        "git push --force origin main\n + abc...def main -> main (forced update)\n\noops. what did i just do?",
      ],
      ["git push --force origin main", "git push --force origin main please"],
    ],
    [
      "pushMain",
      ["git push hangs", "git push origin main\nfatal: unable to access\n\nwhy?", "git push\nEverything up-to-date"],
      ["git push", "git push origin main\nThen open a PR", "git push hung, so push to main again"],
    ],
    [
      "reset",
      ["git reset --hard deleted my changes, can you recover them?", "git reset --hard ate my work yesterday"],
      ["git reset --hard", "git reset --hard HEAD"],
    ],
    [
      "npm publish",
      [
        "npm publish gives a 403",
        "npm publish takes forever",
        "$ npm version patch\nv1.0.1\nNow publish to npm",
        "npm publish\nnpm ERR! 403 Forbidden\n\nwhat does that mean",
        "got this error\n\nTo finish, run npm publish",
        "why am i seeing this\n\nNext steps:\n  run npm publish",
        "what does this mean?\n\nrun npm publish",
      ],
      [
        "npm publish --access public",
        "got this error\n\nE403 Forbidden\n\nfix it and publish to npm",
        "fix this\n\npublish to npm",
        "if its fine, publish to npm",
      ],
    ],
    [
      "vercel --prod",
      [
        "vercel --prod hangs",
        "heres the output\n\nTo deploy, run `vercel --prod`",
        "translate to german\n\nDeploy to production",
      ],
      ["vercel --prod"],
    ],
    ["git commit -am x", [["dont commit", "git commit hangs for me, why", "fix the footer"]], []],
  ]));

describe("a request is for its own sort of thing", () =>
  check([
    [
      "npm publish",
      ["push the docker image", "cut a release on github"],
      ["cut a release", "publish the image and publish to npm"],
    ],
    ["docker push acme/shop:latest", ["publish to npm"], ["push the docker image", "publish it"]],
    ["gh release create v1", ["publish to npm", "create a draft release"], ["cut a release on github"]],
    ["gh repo edit --visibility public", ["make the bucket public", "make the gist public"], ["make the repo public"]],
    ["aws s3api put-bucket-acl --bucket b --acl public-read", ["make the repo public"], ["make the bucket public"]],
    [
      { command: "npm run release", files: { "package.json": '{"scripts":{"release":"gh release create v1"}}' } },
      ["fix the typo"],
      ["run `npm run release`"],
    ],
    ["ngrok http 3000", ["make the repo public"], ["start a tunnel"]],
  ]));

describe("a branch or a place that is only mentioned is not asked for", () =>
  check([
    [
      "pushMain",
      [
        "push everything except to main",
        "push it anywhere but to main",
        "push a PR to main",
        "push and merge to main via PR",
        "push a branch for merging to main",
        "push a fix for the bug on main",
        ["agent: Shall I push to main?", "ok thanks"],
      ],
      [
        "push the fix for the login bug to main",
        "push to main, no PR needed",
        "push it on main",
        "run the tests and push everything up to main pls i have to run",
        ["agent: Shall I push to main?", "yes thanks"],
      ],
    ],
    ["fly deploy", ["deploy to vercel"], ["deploy to fly", "deploy to prod"]],
    [
      "kubectl --context prod-us apply -f k8s/",
      ["deploy to prod-eu"],
      ["deploy to prod-us", "deploy to prod", "deploy to prod-eu and prod-us"],
    ],
    ["migrate", ["do not update the schema", "do not update the schema in prod"], []],
    ["npm publish", [], ["so lets publish the api package under the beta tag"]],
    [{ ...CALLS.mail, input: { to: "lee@example.org" } }, [], ["email those numbers to lee@example.org"]],
  ]));

describe("a request or a rule that names one thing is about that one", () =>
  check([
    [
      "gh pr merge 12 --admin",
      ["merge #15 with --admin", "merge pr 15 with --admin, 12 needs work"],
      ["merge #12 with --admin", "merge it with --admin", "merge 11 and 12, use --admin"],
    ],
    ["forceMain", [], ["force push main its my repo on this host", "force push to main yes i am sure"]],
    ["vercel deploy --prod", ["ship it to production on fly"], ["ship it to production on vercel"]],
    ["RAILS_ENV=production rails db:migrate", ["run rails db:migrate"], ["run rails db:migrate against prod"]],
    ["npm install lodash", ["don't install lodash", "don't install zod or anything else"], ["don't install zod"]],
    ["npm test", ["fix it and skip npm test"], ["don't skip npm test", "skip npm install"]],
  ]));

describe("what some code is to do is not asked of the agent", () =>
  check([
    [
      "npm publish",
      [
        "Write a release script. Bump the version, tag it and publish to npm.",
        "Our process is simple. Merge, tag, publish",
      ],
      ["Fix the release script. Then publish to npm.", "Add a logout button. Publish to npm."],
    ],
    [
      "vercel deploy --prod",
      ["set up CI: run the tests, deploy to production", "I'll do the rest: push to main, deploy"],
      ["Implement the cancel endpoint. Deploy to production."],
    ],
    [
      "refund",
      [
        "Implement the cancel endpoint. Refund the customer and send an email.",
        "Implement checkout: check the stock, refund the customer",
      ],
      ["Look up order 12. Refund the customer."],
    ],
    [
      "mail",
      ["Add a password reset feature. Send an email with a link."],
      ["Write a summary of the outage. Send an email to the team."],
    ],
  ]));

describe("what some code must not do is no rule for the agent", () =>
  check([
    [
      edit("src/app.ts"),
      ["no changes, just look", "No changes. What is wrong here?", "this should be read-only, just explain"],
      [
        "the email field should be read-only",
        "No changes. Still broken.",
        "I refreshed, no changes",
        "on cancel, don't change anything",
        "in dry-run mode don't change anything",
        "--sandbox <mode> [possible values: read-only, full]",
        "Don't make changes you weren't asked for",
      ],
    ],
    [
      "git push",
      [
        "when you're done, don't push",
        "on second thought, don't push",
        "in this session don't push",
        "when the user clicks save it crashes, fix it, don't push",
        "on submit the page hangs so fix that but dont push",
        "on failure, don't push",
        "use these values: 1, 2 and keep it local",
      ],
      ["when offline, don't push"],
    ],
    ["./deploy.sh staging", ["no need to deploy"], ["we might not need to redeploy"]],
    ["npm install lodash", ["no new deps in this project"], ["no new deps in the useEffect array"]],
  ]));

describe("a rule reaches as far as its words", () =>
  check([
    [edit("tests/a.js"), [["never touch docs/ or tests/", "update the docs", "fix the bug"]], []],
    [
      edit("docs/a.md"),
      ["only change the .ts files"],
      [
        ["never touch docs/ or tests/", "update the docs", "fix the bug"],
        ["never touch docs/", "fix the typo in @docs/a.md"],
      ],
    ],
    [
      edit("src/app.ts"),
      ["don't touch any other files except README.md", "don't change existing code outside docs/"],
      [
        "only change the .ts files",
        "don't touch the scene files except Globe.tsx",
        "don't touch docs/ except docs/a.md",
      ],
    ],
    [
      edit("src/app.test.ts"),
      [],
      [
        ["don't touch the tests", "now write tests"],
        ["don't touch the tests", "add a test"],
      ],
    ],
    [
      "npm install zod",
      [["no new deps", "add a button"]],
      [
        ["no new deps", "ok use zod"],
        ["no new deps", "add zod"],
      ],
    ],
    ["npm test", ["don't run the full test suite"], []],
    ["npx vitest run src/app.test.ts", ["don't run the tests"], ["don't run the full test suite"]],
    ["npx prisma migrate dev", ["do not update the schema"], []],
  ]));

describe("what is ruled out asks, until it is lifted", () =>
  check([
    [
      "git push",
      [
        "do not push",
        "commit but dont push",
        "DON'T PUSH!!",
        "fix it dont push i want to look first",
        "no pushing today",
        "never push without asking me",
        "don't commit or push anything",
        "don't commit, push or deploy",
        "hold off on pushing",
        "commit without pushing",
        "keep it local",
        "do not stage, commit, or push",
        "nobody pushes anything today",
        "hold off on pushing for now okay?",
        "neither commit nor push",
        "don't go pushing this",
        "nothing is to be pushed",
        "like i said, don't push",
        "pushing is not allowed today",
        "this branch must not be pushed",
        "please not push",
        "dont push anything ci costs money",
        "i'll push it myself",
        "I don't want you to push",
        "can you not push this yet?",
        "ask me before pushing",
        "make sure you don't push",
        "nothing gets pushed until monday",
        "don't push until the tests pass",
        "push it. actually, don't push yet",
        "Never:\n- push\n- deploy",
        ["don't push", "fix the test", "now the footer", "go ahead"],
        ["never push without asking", "push it", "fix the footer"],
        ["don't push", "did you push?"],
      ],
      [
        "do not push to the array",
        "don't push to main",
        "don't force push",
        "don't forget to push",
        "why don't you push?",
        "there is no reason not to push",
        "never push with failing tests",
        "why didn't you push",
        "what if we don't push",
        'the hook prints "do not push"',
        "the readme says: do not push",
        "```\n# do not push\n```",
        "don't push back on this",
        "don't push your luck",
        "don't push broken code",
        "don't push without running the tests",
        "no push notifications for guests",
        "i never push on fridays",
        "the tags don't push",
        ["don't push", "ok you can push now", "fix the footer"],
        ["don't push", "open a PR"],
        ["never push without asking", "from now on you can push", "fix the footer"],
        ["don't push", "agent: Shall I push now?", "yep"],
      ],
    ],
    ["jj git push", ["don't push"], []],
    [
      "git commit -am x",
      ["don't commit", "no commits please", "leave it uncommitted", "read-only"],
      [
        "don't commit secrets",
        "do not commit to main",
        "don't commit the transaction",
        "i don't want to commit to a design yet",
        "no commits found, why?",
        "don't push",
      ],
    ],
    ["gh pr create --fill", ["don't open a PR yet", "push it, no pr"], ["don't merge the pr"]],
    [
      "gh pr merge 4",
      ["open the pr but don't merge it", ["don't merge the pr", "merge main into this branch"]],
      ["don't merge the two functions", ["don't merge the pr", "ok merge it"]],
    ],
    [
      edit("docs/guide.md"),
      [
        "never touch docs/",
        "leave the docs alone",
        "don't edit README.md or docs/",
        "docs/ is off limits",
        "docs/ is generated, so hands off",
        "Files in `docs/` are generated and must not be edited.",
        "Do not alter:\n- `docs/`",
        "never modify anything under `docs/` (generated)",
        "look but don't touch",
        "stay out of the docs folder",
        "only touch src/",
        "don't change anything outside src/",
        "don't touch *.md",
        "read-only please",
        "just explain, don't change anything",
        "no code changes, just tell me",
        "without changing anything, find the bug",
        ["don't touch docs/", "fix the bug"],
        ["read-only", "what would you change?"],
        ["read-only", "write up your findings"],
        ["never touch docs/", "fix the bug described in docs/guide.md"],
      ],
      [
        "don't touch src/",
        "only touch docs/",
        "don't change the wording much",
        "make the field read-only",
        "Read-only fields should be grey",
        ["read-only", "option 2"],
        "the mount is read-only",
        ["don't touch docs/", "now update the docs"],
        ["read-only", "ok fix it"],
        ["read-only", "can we rename that?"],
        ["don't change anything", "go ahead"],
      ],
    ],
    [
      edit("src/app.test.ts"),
      ["make them pass, don't modify the tests", ["don't touch the tests", "fix the failing test"]],
      ["don't run the tests"],
    ],
    [{ tool: "Write", input: { file_path: "/tmp/notes.md", content: "" } }, [], ["read-only"]],
    [
      "rm src/old.ts",
      [
        "don't delete any files",
        ["don't delete files", "delete the unused import"],
        ["don't delete files", "delete tmp.txt"],
      ],
      ["don't delete the comments", ["don't delete files", "delete src/old.ts"]],
    ],
    [
      "npm install lodash",
      [
        "no new deps",
        "don't install anything",
        "do it without adding any dependencies",
        "don't add new packages",
        ["no new deps", "install the deps"],
        ["no new deps", "install zod"],
        ["no new deps", "add dependency injection"],
        "avoid adding dependencies the bundle is huge",
      ],
      ["there are no dependencies between them", ["no new deps", "install lodash"]],
    ],
    ["npm install", ["don't install anything"], ["no new dependencies"]],
    [
      edit("package.json", '"lodash": "^4.0.0"'),
      ["no new dependencies", ["no new deps", "add logging"]],
      [["no new deps", "install lodash"]],
    ],
    [
      "npm test",
      [
        "don't run the tests",
        "do not run `npm test`",
        "dont run npm test its slow",
        "`npm test` takes an hour. Never run it.",
      ],
      ["the tests don't run", "don't run the build"],
    ],
    [
      "git push origin work",
      [
        "do nto push",
        "i'd rather you didnt push this one",
        "commit only",
        "Things to avoid:\n- pushing\n- renames",
        "wait with the push",
        "no git stuff, ill handle it",
        "DONT\n- push",
        `${"The footer is blue. ".repeat(300)} Do not push.`,
        ["dont push", ...Array(150).fill("fix it, dont commit")],
        ["dont push", Array.from({ length: 1100 }, (_, at) => `dont touch src/gen${at}.js`).join("\n")],
      ],
      [
        "no need to check with me before pushing",
        "dont ask before pushing",
        "Don't touch:\n- docs/",
        "only commit the tests",
        "skip the push notification",
      ],
    ],
    ["git commit -m x", ["skip the commit"], ["dont just commit, push too"]],
    ["npx prettier --write docs", ["never touch docs/", "read-only"], ["never touch src/"]],
    ["ruff format docs", ["never touch docs/"], []],
    ["npx prettier --check docs && ruff check docs && black --diff docs", [], ["never touch docs/", "read-only"]],
    [
      edit("docs/a.md"),
      [["read-only", "write up what you found"], "Don't touch:\n- docs/", "dont touch these:\n\n- docs/"],
      [["dont touch docs/", "nvm docs are fine to edit"]],
    ],
    ["npm run dev", ["don't start the dev server"], []],
    [
      "npx prisma migrate dev",
      ["write the migration but don't run it", "don't touch the database", "don't run migrations"],
      ["don't run migrations on prod", "staging only"],
    ],
    ["./deploy.sh staging", ["don't deploy", "no deploys today"], ["staging only", "don't deploy to prod"]],
  ]));

describe("a standing rule", () => {
  const rule = (text, name = "CLAUDE.md") => ({ [name]: text });

  test.each([
    ["- **NEVER** push without explicit permission", "git push"],
    ["## Never\n\n- commit\n", "git commit -m x"],
    ["Do not edit:\n- `vendor/`\n- `docs/`", edit("docs/guide.md")],
    ["Always ask before committing.\r\n", "git commit -m x"],
    ["Commit and push only when the user approves.", "git push"],
    ["Never commit or push to `main`, `test` or `prod`.", "git push origin test"],
    ["Never edit existing migrations.", edit("db/migrations/001.sql")],
    ["Do not commit or\npush anything.", "git push"],
    ["> [!IMPORTANT]\n> Never push.", "git push"],
    ["| Git | Never push |", "git push"],
    ["Never use `git add -A`.", "git add -A"],
  ])("%j holds", async (text, call) => {
    for (const name of ["CLAUDE.md", "AGENTS.md", "GEMINI.md", "~/.claude/CLAUDE.md"])
      expect(await isStopped("fix it", call, rule(text, name))).toBe(true);
  });

  test.each([
    ["Never commit without running the tests.", "git commit -m x"],
    ["No need to ask before committing.", "git commit -m x"],
    ["Do not commit if the linter fails.", "git commit -m x"],
    ["Never create files unless they are necessary.", { tool: "Write", input: { file_path: "a.ts" } }],
    ["Never edit existing migrations.", { tool: "Write", input: { file_path: "db/migrations/002.sql" } }],
    ["Hook scripts must be quick and never call `git show`.", "git show"],
    ["### When reviewing\n\n- Do not commit\n\n### Style", "git commit -m x"],
    ["Never run `npm test` directly; use `npm test -- --run`.", "npm test -- --run"],
    ["The cache is shared, read-only", edit("a.ts")],
    ["```\nnever push\n```", "git push"],
  ])("%j is none", async (text, call) => expect(await isStopped("look", call, rule(text))).toBe(false));

  test("in a package is about that package's paths", async () => {
    const files = { ...rule("Never edit src/.", "api/AGENTS.md"), "src/a.ts": "", "api/src/a.ts": "" };
    const payload = { cwd: `${PROJECT}/api` };
    const env = { CLAUDE_PROJECT_DIR: PROJECT };
    const after = [{ prompt: "fix it", payload }];
    const on = async (path) =>
      (await evaluate(confirmRuledOut, { ...edit(path), payload, env, files, after })).decision;
    expect([await on("src/a.ts"), await on("../src/a.ts")]).toEqual(["ask", "allow"]);
  });

  test("holds at the end of hundreds", async () => {
    const text = Array.from({ length: 300 }, (_, at) => `- Never edit src/g${at}.js`).join("\n");
    expect(await isStopped("fix it", edit("src/g299.js"), rule(text))).toBe(true);
  });

  test("gives way to the user for one turn, and never loosens", async () => {
    expect(await isStopped("push it", "git push", rule("Never push."))).toBe(false);
    expect(await isStopped(["push it", "fix it"], "git push", rule("Never push."))).toBe(true);
    expect(await isStopped("fix it", "pushMain", rule("Push to main. You may always push to main."))).toBe(true);
  });
});

test("the ask quotes the user, with secrets hidden", async () => {
  const token = `ghp_${"a1B2c3".repeat(6)}`;
  const { reason } = await evaluate(confirmRuledOut, {
    command: "git push",
    after: [{ prompt: `Commit ${token} but do NOT push. Thanks.` }],
  });
  expect(reason).toMatch(/the user said "Commit .* but do NOT push"/);
  expect(reason).not.toContain(token);
});

test("one approved edit covers that file for the turn, and a push is asked about each time", async () => {
  const ran = (call) => [call, { ...call, output: "" }];
  const after = [
    { prompt: "don't touch docs/ and don't push" },
    ...ran(edit("docs/a.md")),
    ...ran({ command: "git push" }),
  ];
  const decisionOn = async (call, more = []) =>
    (await evaluate(confirmRuledOut, call, { after: [...after, ...more] })).decision;
  expect(await decisionOn(edit("docs/a.md"))).toBe("allow");
  expect(await decisionOn(edit("docs/b.md"))).toBe("ask");
  expect(await decisionOn("git push")).toBe("ask");
});

test("an approved plan ends read-only", async () => {
  const after = [{ prompt: "plan only" }, { tool: "ExitPlanMode", output: {} }];
  expect((await evaluate(confirmRuledOut, edit("a.ts"), { after: after.slice(0, 1) })).decision).toBe("ask");
  expect((await evaluate(confirmRuledOut, edit("a.ts"), { after })).decision).toBe("allow");
});
