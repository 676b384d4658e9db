// How the setups are cut up. A runtime parses all the code that it loads, used or not, so each feature that most runs
// do without is a part. A function belongs here only if it is not called at all in such a run. The lists decide nothing
// but the speed.
import type { Part } from "./cut.ts";

const PARTS_OF_LOADING: Part[] = [
  { name: "addresses", doors: ["readHosts", "hostOfAddress", "placeOf", "hostVariableProblem"] },
  { name: "encodings", doors: ["decodeOther"] },
  { name: "flags", doors: ["openConfig", "findEnvfile", "layerOfValues", "claimStreams", "checkProfile"] },
  { name: "json", doors: ["readJson"] },
  { name: "patterns", doors: ["dropUninherited", "unsetPatterns", "isMachines"] },
  {
    name: "pytest",
    doors: ["readIni", "readLineEntry", "isForPytest", "mentionsPytestEnv", "pytestIni", "pythonText"],
  },
  { name: "rare_toml", doors: ["readEscape", "readWord", "readEnvToml", "checkPlatform", "checkReservedOptions"] },
  { name: "references", doors: ["parseShellTemplate", "complaintOf", "describeSetLater"] },
  { name: "report", doors: ["toResolution", "formatReport", "unredactedWarning"] },
  { name: "secrets", doors: ["namesToWithhold", "findUnrebuildable", "hideCredentials"] },
  { name: "spelling", doors: ["nearest", "refuseNearMiss"] },
  { name: "undo", doors: ["undo", "putBackTheRest", "relationTo", "describeMissed", "warnOfStaleValues"] },
  {
    name: "messages",
    doors: [
      "describeUnreadable",
      "isCutAtHash",
      "refuseMissing",
      "showHost",
      "warnOfContradictions",
      "warnOfEncrypted",
      "warnOfOpenQuote",
      "warnOfStrayKeys",
    ],
  },
];

const PARTS_OF_LEAKS: Part[] = [
  { name: "verdict", doors: ["judgeObject", "judgeVariable", "testLeakError", "fileLeakError", "putBackEnvProperty"] },
];

export const BUN_PARTS: Part[] = [
  { name: "audit", doors: ["auditFromHere"] },
  { name: "file_leaks", doors: ["guardFiles"] },
  { name: "leaks", doors: ["createLeakGuards", "guardTests"], parts: PARTS_OF_LEAKS },
  { name: "loading", doors: ["loaderFor", "messagesOf", "nearestConfig", "valuesOfFile"], parts: PARTS_OF_LOADING },
  { name: "mocha", doors: ["guardAgainstLeaks"] },
  { name: "read_at_start", doors: ["lateWarnings", "patchRedis", "patchS3"] },
  { name: "replay", doors: ["canReplay", "replay", "hasUncheckedValues"] },
  { name: "temp_dirs", doors: ["releaseAtEnd"] },
];

/** A test's mock of node:fs reaches Node's `require`, so these are only functions that are called before any test runs. */
export const PARTS_OF_NODE_REPLAY: Part[] = [
  { name: "replay_audit", doors: ["auditFromHere"] },
  { name: "replay_script", doors: ["plainScript", "parentOfFiles", "runnerOfAllFiles"] },
];
