// Two numbers that count up with the worker meet once there are enough workers. A replay checks that too.
import { type Origin, TestEnvError } from "../base/error.ts";
import { printable } from "../base/text.ts";

export interface CountedNumber {
  readonly name: string;
  readonly origin: Origin;
  readonly kind: string;
  readonly first: number;
}

/** From this worker on, `lower` has a number that an earlier worker has for `higher`. */
export interface Meeting {
  readonly workerId: number;
  readonly lower: string;
  readonly higher: string;
  readonly origin: Origin;
}

/** Two names for the very same number are meant to stay the same, and do. */
export function firstMeeting(numbers: readonly CountedNumber[]): Meeting | undefined {
  let first: Meeting | undefined;
  for (const lower of numbers) {
    for (const higher of numbers.filter(({ kind, first }) => kind === lower.kind && first > lower.first)) {
      const workerId = higher.first - lower.first + 1;
      if (first && first.workerId <= workerId) continue;
      first = { workerId, lower: lower.name, higher: higher.name, origin: higher.origin };
    }
  }
  return first;
}

export function refuseMeeting(meeting: Meeting | undefined, workerId: number): void {
  if (!meeting || workerId < meeting.workerId) return;
  throw new TestEnvError(
    `Cannot give worker ${meeting.workerId} its own ${printable(meeting.lower)}: that number is worker 1's ` +
      `${printable(meeting.higher)}. Choose numbers that are further apart than you have workers.`,
    meeting.origin,
  );
}
