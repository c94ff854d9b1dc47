// The add-on for Gradle. It keeps to what Gradle 4.4 and current versions both have, and asks before it uses anything newer.

export const INIT_SCRIPT = String.raw`
// An included build gets this script, but not the command line's properties.
def top = gradle
while (top.parent != null) top = top.parent
def folder = top.startParameter.projectProperties['jvmDebugFolder']
if (folder == null) return
def request = new File(folder, 'request').readLines('UTF-8')
def asked = { String key -> request.findAll { it.startsWith(key + '\t') }.collect { it.substring(key.length() + 1) } }

def report = { Closure fill ->
  def lines = []
  fill { String key, values ->
    [values].flatten().findAll { it != null }.each { lines << key + '\t' + it.toString().replaceAll(/\s*[\r\n]\s*/, ' ') }
  }
  File.createTempFile('gradle', '.report', new File(folder)).write(lines.join('\n') + '\n', 'UTF-8')
}
def define = { project, String name, Closure configure ->
  project.tasks.respondsTo('register') ? project.tasks.register(name, configure) : project.tasks.create(name, configure)
}
def optional = { holder, String name -> holder.hasProperty(name) ? holder[name].getOrNull() : null }

// A test task need not have a source set of its name.
def askedSets = { project ->
  asked('set').collect { project.sourceSets.findByName(it) ?: project.sourceSets.findByName('test') }.findAll()
}

def describe = { project, boolean isAskedFor, add ->
  add('folder', project.projectDir)
  add('buildFolder', project.layout.buildDirectory.get().asFile)
  for (def each = project; each != null; each = each.parent) {
    add('buildFile', [each.buildFile, each.file('gradle.properties')])
    add('buildFile', each.projectDir.listFiles().findAll { it.name ==~ /.+\.gradle(\.kts)?/ })
  }
  add('buildFile', ['settings.gradle', 'settings.gradle.kts', 'gradle/libs.versions.toml'].collect { new File(project.rootDir, it) })
  project.sourceSets.each { set ->
    def compile = project.tasks.getByName(set.compileJavaTaskName)
    def options = compile.options
    add('set', set.name)
    add(set.name + '.source', [set.allSource.srcDirs - set.resources.srcDirs, set.java.srcDirs])
    add(set.name + '.source', optional(options, 'generatedSourceOutputDirectory')?.asFile)
    add(set.name + '.resource', set.resources.srcDirs)
    add(set.name + '.output', [set.output.classesDirs.files, set.output.resourcesDir])
    if (set.name != 'main' && !(isAskedFor && set in askedSets(project))) return
    def release = optional(options, 'release')
    def level = release ? ['--release', release] : ['-source', compile.sourceCompatibility, '-target', compile.targetCompatibility]
    add(set.name + '.option', ['--release' in options.compilerArgs ? [] : level, options.compilerArgs])
    add(set.name + '.encoding', options.encoding)
    add(set.name + '.processor', options.annotationProcessorPath?.files)
    add(set.name + '.compile', [set.output.classesDirs.files, compile.classpath.files])
    if (isAskedFor) add(set.name + '.runtime', set.runtimeClasspath.files)
    if (set.name == 'main') add('javaHome', optional(compile, 'javaCompiler')?.metadata?.installationPath?.asFile)
  }
}

def fetchSources = { project, add ->
  asked('sources').each { name ->
    try {
      project.configurations.detachedConfiguration(project.dependencies.create(name + ':sources@jar')).files
      add('fetched', name)
    } catch (Exception failure) {
      add('failure ' + name, (failure.cause ?: failure).message)
    }
  }
}

if (asked('task') != ['goal']) gradle.allprojects { project ->
  define(project, 'jvmDebugSources') { task -> task.doLast { report { add -> fetchSources(project, add) } } }
  define(project, 'jvmDebugBuild') {}
  project.plugins.withId('java') {
    define(project, 'jvmDebugDescribe') { task ->
      task.onlyIf { project.tasks.getByName('compileJava').state.failure == null }
      task.doLast {
        def isAskedFor = gradle.taskGraph.hasTask(project.tasks.getByName('jvmDebugBuild'))
        report { add -> describe(project, isAskedFor, add) }
      }
    }
    // So every module that gets built is described, and no other. One that is only compiled against never gets to 'classes'.
    project.tasks.getByName('compileJava').finalizedBy('jvmDebugDescribe')
    project.tasks.getByName('jvmDebugBuild').dependsOn({
      ([project.sourceSets.main] + askedSets(project)).collect { it.runtimeClasspath }
    })
  }
}

// Tests, and the tasks that were named. A generator that the build runs on the way is a JavaExec too.
if (asked('task') == ['goal'] && gradle.parent == null) gradle.taskGraph.whenReady { graph ->
  def named = gradle.startParameter.taskNames.collect { it.substring(it.lastIndexOf(':') + 1) }
  def isDebugged = asked('vmArg').any { it.startsWith('-agentlib:jdwp') }
  // A module that lacks the test would fail the build with "No tests found".
  def tests = graph.allTasks.findAll { it instanceof Test }
  def owners = tests.findAll { task ->
    task.project.hasProperty('sourceSets') && asked('testFile').any { pattern ->
      task.project.sourceSets.any { set -> !set.allSource.matching { it.include(pattern) }.isEmpty() }
    }
  }
  if (owners) (tests - owners).each { it.enabled = false }
  graph.allTasks.findAll { it instanceof Test || (it.name in named && it.hasProperty('jvmArgs')) }.each { task ->
    def own = (task.jvmArgs ?: []).findAll { !isDebugged || !(it ==~ /(-agentlib:jdwp|-Xrunjdwp).*/) }
    task.jvmArgs = own + asked('vmArg')
    task.outputs.upToDateWhen { false }
    if (task instanceof Test) task.maxParallelForks = 1
    else if (asked('arg')) task.args = asked('arg')
  }
}
`;
