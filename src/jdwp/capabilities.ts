/** The flags of CapabilitiesNew, in wire order. The older Capabilities command sends the first seven. */
export const CAPABILITIES = {
  canWatchFieldModification: 'watch field writes',
  canWatchFieldAccess: 'watch field reads',
  canGetBytecodes: 'show bytecode',
  canGetSyntheticAttribute: 'tell synthetic members apart',
  canGetOwnedMonitorInfo: 'list the monitors that a thread owns',
  canGetCurrentContendedMonitor: 'tell which monitor a thread waits for',
  canGetMonitorInfo: 'describe a monitor',
  canRedefineClasses: 'replace code',
  canAddMethod: 'add methods to a loaded class',
  canUnrestrictedlyRedefineClasses: 'change the shape of a loaded class',
  canPopFrames: 'restart a frame',
  canUseInstanceFilters: 'filter events by object',
  canGetSourceDebugExtension: 'give source maps',
  canRequestVMDeathEvent: 'report its own death on request',
  canSetDefaultStratum: 'set a default stratum',
  canGetInstanceInfo: 'list instances',
  canRequestMonitorEvents: 'report monitor events',
  canGetMonitorFrameInfo: 'tell which frame owns a monitor',
  canUseSourceNameFilters: 'filter events by source name',
  canGetConstantPool: 'show constant pools',
  canForceEarlyReturn: 'force a method to return',
} as const;

export type Capability = keyof typeof CAPABILITIES;

export function capabilitiesFrom(flags: readonly boolean[]): ReadonlySet<Capability> {
  return new Set((Object.keys(CAPABILITIES) as Capability[]).filter((_, index) => flags[index]));
}
