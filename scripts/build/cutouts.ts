// How the setups are cut up. A runtime parses all the code that it loads, used or not, so each feature that most runs
// do without is a cutout. A function belongs here only if it is not called at all in such a run. The lists decide nothing
// but the speed.
//
// A test's mocks can reach `require`, so each cutout must be one that is loaded before any test runs. Two cutouts can
// each have a copy of a module, so what they share goes through base/shared_state.ts.
import type { Cutout } from "./cut.ts";

const CUTOUTS_OF_LOADING: Cutout[] = [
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

export const CUTOUTS_OF_BUN: Cutout[] = [
  { name: "audit", doors: ["auditFromHere"] },
  { name: "clients", doors: ["patchRedis", "patchS3"] },
  { name: "file_leaks", doors: ["guardFiles"] },
  { name: "leaks", doors: ["createLeakGuards", "guardTests", "guardAgainstLeaks"] },
  { name: "loading", doors: ["loaderFor", "messagesOf", "nearestConfig", "valuesOfFile"], cutouts: CUTOUTS_OF_LOADING },
  { name: "replay", doors: ["canReplay", "replay", "hasUncheckedValues"] },
  { name: "reused_worker", doors: ["takeBackLastSetup", "noteForNextSetup"] },
  { name: "temp_dirs", doors: ["releaseAtEnd"] },
];

export const CUTOUTS_OF_NODE_REPLAY: Cutout[] = [
  { name: "replay_audit", doors: ["auditFromHere"] },
  { name: "replay_script", doors: ["plainScript", "parentOfFiles", "runnerOfAllFiles"] },
];
