import type { Contribution } from './contribution';

export const WALKTHROUGH = 'start';

/** A step's page is media/walkthrough/ID.md. Each line of `lines` is a paragraph, and a link alone on one is a button. */
function step(id: string, title: string, completedBy: string, ...lines: string[]): object {
  return {
    id,
    title,
    description: lines.join('\n'),
    media: { markdown: `media/walkthrough/${id}.md` },
    completionEvents: [completedBy],
  };
}

export const walkthrough = {
  commands: {
    getStarted: { title: 'Get Started', palette: 'true' },
    openSample: { title: 'Open a Sample', palette: 'true' },
  },
  walkthroughs: [
    {
      id: WALKTHROUGH,
      title: 'Get Started with JVM Debug',
      description: 'Debug Java with only a JDK installed.',
      steps: [
        step(
          'launch',
          'Stop at a breakpoint',
          'onContext:debugType == jvm',
          'Open a Java file, press F9 on a line, then F5.',
          '[Open a Sample](command:jvmDebug.openSample)',
        ),
        step(
          'inspect',
          'Evaluate and change code',
          'onCommand:workbench.debug.action.toggleRepl',
          'At a stop, type Java in the Debug Console. Save a file to put it into the running JVM.',
          '[Open the Debug Console](command:workbench.debug.action.toggleRepl)',
        ),
        step(
          'projects',
          'Use Maven or Gradle',
          'onCommand:workbench.action.debug.configure',
          'F5 runs the build for you. A launch.json adds arguments, profiles and goals.',
          '[Open launch.json](command:workbench.action.debug.configure)',
        ),
        step(
          'attach',
          'Attach to a running JVM',
          'onCommand:jvmDebug.attach',
          'Pick a JVM on this machine, or reach one through SSH, Docker or Kubernetes.',
          '[Attach to JVM](command:jvmDebug.attach)',
        ),
      ],
    },
  ],
} satisfies Contribution;
