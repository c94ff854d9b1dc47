// The add-on for Gradle. It keeps to what Gradle 4.4 and current versions both have, and asks before it uses anything newer.

export const INIT_SCRIPT = String.raw`
def folder = gradle.startParameter.projectProperties['jvmDebugFolder']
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

def describe = { project, boolean isAskedFor, add ->
  add('folder', project.projectDir)
  add('buildFolder', project.layout.buildDirectory.get().asFile)
  for (def each = project; each != null; each = each.parent) {
    add('buildFile', [each.buildFile, each.file('gradle.properties')])
    add('buildFile', each.projectDir.listFiles().findAll { it.name ==~ /.+\.gradle(\.kts)?/ })
  }
  project.sourceSets.each { set ->
    def compile = project.tasks.getByName(set.compileJavaTaskName)
    def options = compile.options
    add('set', set.name)
    add(set.name + '.source', [set.allSource.srcDirs - set.resources.srcDirs, set.java.srcDirs])
    add(set.name + '.source', optional(options, 'generatedSourceOutputDirectory')?.asFile)
    add(set.name + '.resource', set.resources.srcDirs)
    add(set.name + '.output', [set.output.classesDirs.files, set.output.resourcesDir])
    if (set.name != 'main' && !(isAskedFor && set.name in asked('set'))) return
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
      task.doLast {
        def isAskedFor = gradle.taskGraph.hasTask(project.tasks.getByName('jvmDebugBuild'))
        report { add -> describe(project, isAskedFor, add) }
      }
    }
    // So every module that gets built is described, and no other.
    project.tasks.getByName('classes').finalizedBy('jvmDebugDescribe')
    project.tasks.getByName('jvmDebugBuild').dependsOn({
      (['main'] + asked('set')).collect { project.sourceSets.findByName(it) }.findAll().collect { it.runtimeClasspath }
    })
  }
}

// Tests, and the tasks that were named. A generator that the build runs on the way is a JavaExec too.
if (asked('task') == ['goal']) gradle.taskGraph.whenReady { graph ->
  def named = gradle.startParameter.taskNames.collect { it.substring(it.lastIndexOf(':') + 1) }
  def isDebugged = asked('vmArg').any { it.startsWith('-agentlib:jdwp') }
  graph.allTasks.findAll { it instanceof Test || (it.name in named && it.hasProperty('jvmArgs')) }.each { task ->
    def own = (task.jvmArgs ?: []).findAll { !isDebugged || !(it ==~ /(-agentlib:jdwp|-Xrunjdwp).*/) }
    task.jvmArgs = own + asked('vmArg')
    task.outputs.upToDateWhen { false }
    if (task instanceof Test) task.maxParallelForks = 1
    else if (asked('arg')) task.args = asked('arg')
  }
}
`;
