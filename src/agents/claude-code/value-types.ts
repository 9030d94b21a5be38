/** One known key with a value of the wrong type voids a whole settings file. These keys were each seen to do that. */

import { asRecord, entryOf, isRecord, type Json } from "../../system/data.js";

const KEYS = {
  boolean: `respectGitignore syncClaudeAiSkills syncClaudeAiPlugins wslInheritsWindowsSettings includeCoAuthoredBy
    includeGitInstructions permissions.blockReadsOutsideWorkingDirectories
    permissions.blockWritesOutsideWorkingDirectories permissions.denyInsteadOfPrompting
    permissions.webFetchAllowRulesSkipAsk enforceAvailableModels enableAllProjectMcpServers
    disableClaudeAiConnectors disableBundledSkills disableAllHooks disableReplyCheck disableAgentView
    disableRemoteControl disableWorkflows disableArtifact enableArtifact enableWorkflows
    workflowKeywordTriggerEnabled disableSkillShellExecution disableWindowsBashCommandSplit bashEditDiffEnabled
    respondToBashCommands allowManagedHooksOnly allowManagedPermissionRulesOnly allowManagedMcpServersOnly
    allowAllClaudeAiMcps allowClaudeInChromeWithManagedMcp statusLine.hideVimModeIndicator
    disableCommandPluginSources disableSideloadFlags allowNestedModelAccessUnderForceLogin
    forceRemoteSettingsRefresh skipWebFetchPreflight sandbox.enabled sandbox.failIfUnavailable
    sandbox.autoAllowBashIfSandboxed sandbox.allowUnsandboxedCommands sandbox.enableWeakerNestedSandbox
    sandbox.allowNestedUserNamespaces sandbox.allowNewRepositories sandbox.enableWeakerNetworkIsolation
    sandbox.allowAppleEvents sandbox.allowManagedExcludedCommandsOnly spinnerTipsEnabled
    syntaxHighlightingDisabled terminalTitleFromRename alwaysThinkingEnabled fastMode fastModePerSessionOptIn
    promptSuggestionEnabled emojiCompletionEnabled showClearContextOnPlanAccept channelsEnabled
    prefersReducedMotion autoMemoryEnabled autoDreamEnabled showThinkingSummaries
    skipDangerousModePermissionPrompt verbose autoCompactEnabled precomputeCompactionEnabled idleCompaction
    switchModelsOnFlag autoContinueAtUsageLimit autoScrollEnabled wheelScrollAccelerationEnabled
    fileCheckpointingEnabled showTurnDuration showMessageTimestamps terminalProgressBarEnabled todoFeatureEnabled
    remoteControlAtStartup isolatePeerMachines autoUploadSessions inputNeededNotifEnabled agentPushNotifEnabled
    skipAutoPermissionPrompt useAutoModeDuringPlan voiceEnabled`,
  number: `cleanupPeriodDays desktopSessionCleanupPeriodDays skillListingMaxDescChars skillListingBudgetFraction
    statusLine.padding feedbackSurveyRate`,
  string: `$schema apiKeyHelper customHeadersHelper proxyAuthHelper awsCredentialExport awsAuthRefresh gcpAuthRefresh
    processWrapper attributionProject model statusLine.command prUrlTemplate otelHeadersHelper outputStyle
    language advisorModel agent minimumVersion requiredMinimumVersion requiredMaximumVersion downloadsMirrorUrl
    plansDirectory timeZone autoMemoryDirectory claudeMd pluginTrustMessage`,
  list: `permissions.allow permissions.deny permissions.ask permissions.additionalDirectories fallbackModel
    availableModels allowedHttpHookUrls httpHookAllowedEnvVars pluginSuggestionMarketplaces
    sandbox.excludedCommands companyAnnouncements claudeMdExcludes strictKnownMarketplaces allowedMarketplaces
    blockedMarketplaces allowedChannelPlugins sshConfigs`,
  object: `fileSuggestion env permissions modelOverrides skillOverrides worktree statusLine enabledPlugins sandbox
    sandbox.network sandbox.filesystem sandbox.credentials sandbox.ignoreViolations sandbox.ripgrep spinnerVerbs
    pluginConfigs remote voice autoMode`,
};

const CHOICES: Record<string, string> = {
  "permissions.defaultMode": "default manual acceptEdits bypassPermissions dontAsk plan auto",
  "permissions.disableBypassPermissionsMode": "disable",
  "permissions.disableAutoMode": "disable",
  disableAutoMode: "disable",
  disableDeepLinkRegistration: "disable",
  workflowSizeGuideline: "unrestricted small medium large",
  defaultShell: "bash powershell",
  parentSettingsBehavior: "first-wins merge",
  managedSourcesBehavior: "first-wins merge",
  feedbackDrafts: "notify quiet off",
  autoUpdatesChannel: "latest stable rc",
  tui: "default fullscreen",
  daemonColdStart: "transient ask",
  defaultView: "chat transcript",
};

const FITS: Record<string, (value: unknown) => boolean> = { list: Array.isArray, object: isRecord };
const WANTED: Record<string, string> = {
  boolean: "true or false",
  number: "a number",
  string: "a text",
  list: "a list",
  object: "an object",
};

/** The first value that would make Claude Code drop these settings. */
export function voidingValue(settings: Json): { key: string; wanted: string } | undefined {
  const valueOf = (key: string): unknown =>
    key.split(".").reduce<unknown>((node, name) => entryOf(asRecord(node), name), settings);
  for (const [type, keys] of Object.entries(KEYS)) {
    const fits = FITS[type] ?? ((value: unknown): boolean => typeof value === type);
    const key = keys.split(/\s+/).find((name) => valueOf(name) !== undefined && !fits(valueOf(name)));
    if (key) return { key, wanted: WANTED[type]! };
  }
  const key = Object.keys(CHOICES).find(
    (name) => valueOf(name) !== undefined && !CHOICES[name]!.split(" ").includes(valueOf(name) as string),
  );
  if (key) return { key, wanted: `one of ${CHOICES[key]!.replaceAll(" ", ", ")}` };
  const line = settings.statusLine;
  return isRecord(line) && (line.type !== "command" || typeof line.command !== "string")
    ? { key: "statusLine", wanted: 'an object with "type": "command" and a command' }
    : undefined;
}
