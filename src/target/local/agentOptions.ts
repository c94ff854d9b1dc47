/** The options of a JVM's debug agent, by name. */
export type AgentOptions = Readonly<Partial<Record<string, string>>>;

const LAST_WITH_ONJCMD = 23;
const FIRST_WITH_ONJCMD = 12;

/** `args` are JVM options from any number of places. Undefined if none of them loads the agent. */
export function agentOptionsIn(args: string): AgentOptions | undefined {
  const list = /(?:-agentlib:jdwp=|-Xrunjdwp:|-agentpath:\S*jdwp\.\w+=)([^\s"']*)/.exec(args)?.[1];
  return list === undefined
    ? undefined
    : Object.fromEntries(list.split(',').map((option) => [option.replace(/=.*/, ''), option.replace(/^[^=]*=?/, '')]));
}

/** The port is 0 if the agent chooses its own. */
export function addressIn({ address = '0' }: AgentOptions): { host: string; port: number } {
  const [, host, port] = /^(?:\[?(.*?)\]?:)?(\d+)$/.exec(address) ?? [];
  return { host: !host || ['*', '0.0.0.0', '::'].includes(host) ? 'localhost' : host, port: Number(port ?? 0) };
}

/** For an agent with onjcmd=y, which cannot be put back to sleep. */
export function openPortWarning(pid: number, { address = '' }: AgentOptions, port?: number): string {
  const where = /^(\*|0\.0\.0\.0|\[?::\]?):/.test(address) ? 'every network interface' : addressIn({ address }).host;
  const name = port ? `debug port ${port}` : 'a debug port';
  return `JVM ${pid} has ${name} open on ${where}, with no authentication, and it stays open until the JVM ends. Whoever can reach it can run code in that JVM. Restart the JVM to close it.`;
}

/** Java 8 listens on every interface unless it is given one, and later releases accept the same form. */
export function listeningFlag(port = 5005): string {
  return `-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=127.0.0.1:${port}`;
}

export function adviceWithoutAgent({ pid, version }: { pid: number; version: string | undefined }): string {
  const release = version && parseInt(version.replace(/^1\./, ''));
  const onDemand =
    !release || release < FIRST_WITH_ONJCMD
      ? ''
      : release <= LAST_WITH_ONJCMD
        ? ' With onjcmd=y added, the port stays closed until you attach.'
        : ` Java ${release} no longer has onjcmd=y, and an agent that always listens costs no more.`;
  return `JVM ${pid} has no debug agent, and one cannot be added to a running JVM.${onDemand} Restart it with: ${listeningFlag()}`;
}
