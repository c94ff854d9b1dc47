import { snippet, type Contribution } from './contribution';

const [JAVA_FILE, KOTLIN_FILE] = ['resourceExtname == .java', 'resourceExtname == .kt'];
const ON_JAVA_FILE = { palette: JAVA_FILE, menus: { 'editor/title/run': JAVA_FILE } };
const ON_KOTLIN_FILE = { palette: KOTLIN_FILE, menus: { 'editor/title/run': KOTLIN_FILE } };

export const launching = {
  commands: {
    runFile: { title: 'Run Java File', icon: '$(play)', ...ON_JAVA_FILE },
    debugFile: { title: 'Debug Java File', icon: '$(debug-alt)', ...ON_JAVA_FILE },
    runKotlinFile: { title: 'Run Kotlin File', icon: '$(play)', ...ON_KOTLIN_FILE },
    debugKotlinFile: { title: 'Debug Kotlin File', icon: '$(debug-alt)', ...ON_KOTLIN_FILE },
  },
  snippets: [
    snippet('Launch Current File', 'Compile and debug the file in the editor.', { mainClass: '^"\\${file}"' }),
    snippet('Launch Class', 'Debug a main class.', { mainClass: '${1:com.example.Main}', args: [] }),
    snippet('Launch Jar', 'Debug an executable jar.', { jar: '${1:app.jar}' }),
    snippet('Launch Goal', 'Debug the JVM that a Maven goal or a Gradle task starts.', {
      goal: '${1|spring-boot:run,quarkus:dev,bootRun,quarkusDev,run,test|}',
    }),
    snippet('Launch Test', 'Debug a test through Maven or Gradle.', { test: '${1:com.example.MainTest}' }),
  ],
} satisfies Contribution;
