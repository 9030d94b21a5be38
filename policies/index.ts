import type { Builtin } from "../src/index.js";
import blockAwsCli from "./data/block-aws-cli.js";
import blockAzCli from "./data/block-az-cli.js";
import blockGcloud from "./data/block-gcloud.js";
import blockGhPipeline from "./data/block-gh-pipeline.js";
import blockHelm from "./data/block-helm.js";
import blockKubectl from "./data/block-kubectl.js";
import blockTerraform from "./data/block-terraform.js";
import confirmDatabaseLoss from "./data/confirm-database-loss.js";
import confirmInfraDestroy from "./data/confirm-infra-destroy.js";
import confirmLiveTarget from "./data/confirm-live-target.js";
import confirmOutwardAct from "./data/confirm-outward-act.js";
import confirmRemoteLoss from "./data/confirm-remote-loss.js";
import warnDestructiveSql from "./data/warn-destructive-sql.js";
import warnSchemaAlteration from "./data/warn-schema-alteration.js";
import blockForcePush from "./git/block-force-push.js";
import blockNoVerify from "./git/block-no-verify.js";
import blockPushMaster from "./git/block-push-master.js";
import blockWorkOnMain from "./git/block-work-on-main.js";
import saveCheckpoints from "./git/save-checkpoints.js";
import protectGitHistory from "./git/protect-git-history.js";
import protectUncommittedWork from "./git/protect-uncommitted-work.js";
import warnAllFilesStaged from "./git/warn-all-files-staged.js";
import warnGitAmend from "./git/warn-git-amend.js";
import warnGitStashDrop from "./git/warn-git-stash-drop.js";
import preferPackageManager from "./habits/prefer-package-manager.js";
import restrictAgentTools from "./habits/restrict-agent-tools.js";
import warnBackgroundProcess from "./habits/warn-background-process.js";
import warnFileNaming from "./habits/warn-file-naming.js";
import warnGlobalPackageInstall from "./habits/warn-global-package-install.js";
import warnLargeFileWrite from "./habits/warn-large-file-write.js";
import warnManyEdits from "./habits/warn-many-edits.js";
import warnPackagePublish from "./habits/warn-package-publish.js";
import warnRepeatedToolCalls from "./habits/warn-repeated-tool-calls.js";
import blockCredentialFiles from "./secrets/block-credential-files.js";
import blockEnvFiles from "./secrets/block-env-files.js";
import blockIgnoredPaths from "./secrets/block-ignored-paths.js";
import blockReadOutsideCwd from "./secrets/block-read-outside-cwd.js";
import blockSecretUpload from "./secrets/block-secret-upload.js";
import blockSecretsInCommit from "./secrets/block-secrets-in-commit.js";
import blockSecretsInPrompt from "./secrets/block-secrets-in-prompt.js";
import blockSecretsWrite from "./secrets/block-secrets-write.js";
import confirmOutgoingSecrets from "./secrets/confirm-outgoing-secrets.js";
import confirmTrackedSecrets from "./secrets/confirm-tracked-secrets.js";
import guardSideChannels from "./secrets/guard-side-channels.js";
import haltOnSecretLeak from "./secrets/halt-on-secret-leak.js";
import protectEnvVars from "./secrets/protect-env-vars.js";
import protectKeys from "./secrets/protect-keys.js";
import sanitizeApiKeys from "./secrets/sanitize-api-keys.js";
import sanitizeBearerTokens from "./secrets/sanitize-bearer-tokens.js";
import sanitizeConnectionStrings from "./secrets/sanitize-connection-strings.js";
import sanitizeJwt from "./secrets/sanitize-jwt.js";
import sanitizeKnownSecrets from "./secrets/sanitize-known-secrets.js";
import sanitizeLabelledSecrets from "./secrets/sanitize-labelled-secrets.js";
import sanitizePrivateKeyContent from "./secrets/sanitize-private-key-content.js";
import blockBroadKill from "./system/block-broad-kill.js";
import blockCurlPipeSh from "./system/block-curl-pipe-sh.js";
import blockRmRf from "./system/block-rm-rf.js";
import blockSudo from "./system/block-sudo.js";
import blockSystemDamage from "./system/block-system-damage.js";
import protectPolicy from "./system/protect-policy.js";
import backupTranscript from "./workflow/backup-transcript.js";
import confirmRuledOut from "./workflow/confirm-ruled-out.js";
import formatOnEdit from "./workflow/format-on-edit.js";
import injectContext from "./workflow/inject-context.js";
import notify from "./workflow/notify.js";
import recallWorkflow from "./workflow/recall-workflow.js";
import requireChecksBeforeStop from "./workflow/require-checks-before-stop.js";
import requireCiGreenBeforeStop from "./workflow/require-ci-green-before-stop.js";
import requireCommitBeforeStop from "./workflow/require-commit-before-stop.js";
import requireNoConflictsBeforeStop from "./workflow/require-no-conflicts-before-stop.js";
import requirePrBeforeStop from "./workflow/require-pr-before-stop.js";
import requirePushBeforeStop from "./workflow/require-push-before-stop.js";
import requireTestsBeforeStop from "./workflow/require-tests-before-stop.js";
import verifyIntent from "./workflow/verify-intent.js";

/** Every builtin policy, in the order in which they run. */
export const catalogue: readonly Builtin[] = [
  blockSudo,
  blockRmRf,
  blockCurlPipeSh,
  blockSystemDamage,
  blockBroadKill,
  protectPolicy,
  blockPushMaster,
  blockForcePush,
  protectUncommittedWork,
  saveCheckpoints,
  protectGitHistory,
  blockNoVerify,
  blockWorkOnMain,
  warnGitAmend,
  warnGitStashDrop,
  warnAllFilesStaged,
  confirmDatabaseLoss,
  confirmInfraDestroy,
  confirmRemoteLoss,
  confirmLiveTarget,
  confirmOutwardAct,
  warnDestructiveSql,
  warnSchemaAlteration,
  blockKubectl,
  blockTerraform,
  blockAwsCli,
  blockGcloud,
  blockAzCli,
  blockHelm,
  blockGhPipeline,
  blockEnvFiles,
  blockCredentialFiles,
  protectKeys,
  blockSecretUpload,
  confirmOutgoingSecrets,
  confirmTrackedSecrets,
  protectEnvVars,
  blockSecretsWrite,
  blockReadOutsideCwd,
  blockIgnoredPaths,
  sanitizePrivateKeyContent,
  sanitizeApiKeys,
  sanitizeJwt,
  sanitizeBearerTokens,
  sanitizeConnectionStrings,
  sanitizeKnownSecrets,
  sanitizeLabelledSecrets,
  guardSideChannels,
  blockSecretsInPrompt,
  blockSecretsInCommit,
  haltOnSecretLeak,
  warnPackagePublish,
  warnGlobalPackageInstall,
  warnBackgroundProcess,
  preferPackageManager,
  warnLargeFileWrite,
  warnRepeatedToolCalls,
  warnManyEdits,
  warnFileNaming,
  restrictAgentTools,
  confirmRuledOut,
  requireCommitBeforeStop,
  requirePushBeforeStop,
  requirePrBeforeStop,
  requireNoConflictsBeforeStop,
  requireCiGreenBeforeStop,
  requireTestsBeforeStop,
  requireChecksBeforeStop,
  verifyIntent,
  formatOnEdit,
  injectContext,
  recallWorkflow,
  backupTranscript,
  notify,
];
