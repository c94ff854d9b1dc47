import type { Row } from '../debug/values/rows';
import { originOf, stepsOf } from '../diagnostics/heap/rootPath';
import { MAX_SECONDS, MAX_WALKS, RootSearch, type Finding } from '../diagnostics/heap/rootSearch';
import { escapeUnprintable } from '../java/literals';
import { objectOf } from './arguments';
import type { Host, Outcome } from './host';

const AT_LIMIT = `The search ended at its limit of ${MAX_WALKS} heap walks or ${MAX_SECONDS} s, or passed over some of very many holders.`;

function verdictOn(finding: Exclude<Finding, { kind: 'none' }>, name: string, path: string): string {
  switch (finding.kind) {
    case 'root':
      if (!finding.chain.held) return `${name} is a root itself.`;
      return `${path} holds ${name}${finding.isShortest ? '' : '. Too many objects hold these to rule out a shorter chain.'}`;
    case 'local': {
      const rest = finding.isCut ? `No static field was found. ${AT_LIMIT}` : 'No static field leads to it.';
      return `${path} holds ${name}, from the variable ${escapeUnprintable(finding.local.name)}. ${rest}`;
    }
    case 'unseen':
      return `${finding.chain.held ? `${path} holds ${name}. No object holds the first of these` : `No object holds ${name}`}, so a thread's stack, native code or the debugger does. Pause all threads to have their variables searched.${finding.isCut ? ` A static field may hold it too. ${AT_LIMIT}` : ''}`;
    case 'cut':
      return `No root of ${name} was found. ${AT_LIMIT} It got as far as ${path}. "roots @${finding.chain.object.value}" goes on from there.`;
  }
}

export async function roots(host: Host, expression: string): Promise<Outcome | string> {
  const { debuggee, signal } = host;
  const { vm } = debuggee;
  vm.agent.require('canGetInstanceInfo');
  const object = await objectOf(host, 'roots', expression);
  const previews = debuggee.previews();
  const name = await previews.brief(object);
  const notice = host.progress(`Finding what holds ${name}`);
  try {
    const finding = await new RootSearch(debuggee, signal, (text) => notice.update(text)).from(object);
    if (finding.kind === 'none')
      return `No static field and no thread leads to ${name}. ${finding.isWeaklyHeld ? 'Weak or soft references do, which do not keep it. Otherwise' : 'So'} only a running thread's stack, native code or the debugger holds it.`;
    const { chain } = finding;
    const [origin, steps] = await Promise.all([
      finding.kind === 'local'
        ? escapeUnprintable(finding.local.name.replace(/ in .*/, ''))
        : originOf(vm, previews, chain),
      stepsOf(previews, chain),
    ]);
    const rows: Row[] = chain.object.tag === 'c' ? [] : [{ name: origin, value: chain.object }];
    let path = origin;
    for (const { text, object: value } of steps) rows.push({ name: (path += text), value });
    return { text: verdictOn(finding, name, path), children: { rows: () => Promise.resolve(rows) } };
  } finally {
    notice();
  }
}
