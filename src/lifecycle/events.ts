// The events of a test run. A runner's adapter reports them, and each check of the environment listens to them once.
//
//   runStarts
//   for each file: fileStarts, setupFilesEnded, fileLoaded, its tests, fileEnded
//     for each test: testStarts, bodyStarts, bodyEnded, testEnded
//   lastFileEnded
//
// A runner that loads all files first reports each `fileStarts`, and then one `fileLoaded`. `fileLoaded` may be repeated.
//
// An adapter reports the events that its runner shows. If it cannot show one that `Unseen` lists, it calls `cannotShow`.
// The lifecycle that it is given has only the events that something listens to, so it adds no hook and no patch for an
// event that is missing.
//
// An event that stops the run exits the process. If the context has `throwsOnError`, it throws in place of that, and the
// adapter must keep the file's hooks and tests from running.
import type { NextFile } from "../run/context.ts";

export interface Events {
  /** A process that was not told its test file has turned out to run tests. `fileLoaded` implies it. */
  runStarts?(): void;
  /** A test file is about to run, in a process that serves many. It stops the run if the file cannot run here. */
  fileStarts?(file: NextFile): void;
  /**
   * The user's own preloads and setup files have run, and what changes from now on is a test file's doing. While nothing
   * listens to this, it does not matter where one file ends and the next begins, so one `fileEnded` may stand for many.
   */
  setupFilesEnded?(): void;
  /**
   * A test file has been imported, and none of its tests has run. `setByHooks` are the variables that its hooks have set
   * already, where a runner lets them. It stops the run if no test of the file may run.
   */
  fileLoaded?(setByHooks?: readonly string[]): void;

  /** Before the first `beforeEach`. The events that follow are given the same object. */
  testStarts?(test: Test): void;
  /** Where only the end of each `beforeEach` shows, it can be reported after each. The last report counts. */
  bodyStarts?(test: Test): void;
  /** The first report counts. */
  bodyEnded?(test: Test): void;
  /** After the last `afterEach`. It gives the error that the test must fail with. A second report does nothing. */
  testEnded?(test: Test, how?: TestEnd): Error | undefined;
  /** In the place of `testEnded`, for a test that did not run, or whose parts are reported as tests of their own. */
  testDropped?(test: Test): void;

  /** Code starts to run in the time of a test or a file that it is no part of. Its end is given the same object. */
  otherCodeStarts?(code: OtherCode): void;
  /** A second report does nothing. */
  otherCodeEnded?(code: OtherCode): void;

  /** After the file's last hook. It gives the error that the run must fail with. */
  fileEnded?(file: EndedFile): Error | undefined;
  /** No more code of the user's will run under this setup. An adapter can leave it out if there is an exit event. */
  lastFileEnded?(): void;

  /** This runner, or this version of it, does not show something. `why` follows the word "because". */
  cannotShow?(what: Unseen, why: string): void;
}

export interface Test {
  /** If the runner tells it. */
  readonly name?: string;
  /** The running test that this one is a subtest of. */
  readonly parent?: Test;
  readonly file?: string;
  /** `bodyStarts` is going to be reported, unless the body does not run. */
  readonly showsBodyStart?: boolean;
  /** Whether tests that are not reported use the environment at the same time. It is asked as the test ends. */
  isShared?(): boolean;
}

export interface TestEnd {
  /**
   * Removes the mocks of the environment that the runner would remove later. It is called only if that may matter, and
   * is told whether `process` itself may be one.
   */
  removeEnvMocks?(isProcessReplaced: boolean): void;
  /** Does the same for all mocks. An `afterAll` may need those, so it is called only to spare a test the blame. */
  removeAllMocks?(): void;
  /** It is false if the adapter knows that the test had no `afterEach` or other clean-up. */
  readonly mayHaveCleanedUp?: boolean;
}

export interface OtherCode {
  /** The file's are its shared fixtures, and the run's are the hooks of a preload. Unknown code may work for a test. */
  readonly owner: "the file" | "the run" | "unknown";
}

export interface EndedFile {
  readonly path: string | undefined;
  /** Which other files have the same environment. */
  readonly sharedWith: "none" | "later files";
}

/** Without "tests", the leak check is off for files too. */
export type Unseen = "tests" | "fileLoaded" | "fileEnded" | "lastFileEnded";
