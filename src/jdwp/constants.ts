export const TypeTag = { class: 1, interface: 2, array: 3 } as const;
export const ClassStatus = { verified: 1, prepared: 2, initialized: 4, error: 8 } as const;
export const ThreadStatus = { zombie: 0, running: 1, sleeping: 2, monitor: 3, wait: 4 } as const;
export const SuspendPolicy = { none: 0, thread: 1, all: 2 } as const;
export type SuspendPolicy = (typeof SuspendPolicy)[keyof typeof SuspendPolicy];
export const StepSize = { instruction: 0, line: 1 } as const;
export const StepDepth = { into: 0, over: 1, out: 2 } as const;
export const InvokeOption = { singleThreaded: 1, nonVirtual: 2 } as const;
