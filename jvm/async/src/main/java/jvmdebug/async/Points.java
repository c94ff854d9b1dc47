package jvmdebug.async;

import static jvmdebug.async.Operand.THIS;
import static jvmdebug.async.Operand.local;
import static jvmdebug.async.Point.KEPT;
import static jvmdebug.async.Point.QUEUED;
import static jvmdebug.async.Point.REPEATED;
import static jvmdebug.async.Point.at;

/**
 * The one table of capture points: where work is asked for, where it runs, and what to call it. A row whose class or
 * method a release lacks does nothing. Names and descriptors match by their start, those of classes only with a `*`.
 */
final class Points {

  private static final String RUNNABLE = "(Ljava/lang/Runnable;)";
  private static final String RUN = "java/lang/Runnable.run()V";
  private static final String BEFORE_EXECUTE = "beforeExecute(Ljava/lang/Thread;Ljava/lang/Runnable;)";
  private static final String FORK_JOIN_TASK = "Ljava/util/concurrent/ForkJoinTask;)";

  private static final String POOL = "java/util/concurrent/ThreadPoolExecutor";
  private static final String FORK_JOIN = "java/util/concurrent/ForkJoinPool";
  private static final String FUTURE = "java/util/concurrent/CompletableFuture";
  private static final String TOMCAT = "org/apache/tomcat/util/threads/ThreadPoolExecutor";
  private static final String JBOSS = "org/jboss/threads/EnhancedQueueExecutor";
  private static final String NETTY = "io/netty/util/concurrent/";
  private static final String VERTX_QUEUE = "io/vertx/core/impl/TaskQueue";
  private static final String TRAMPOLINED = "reactor/core/scheduler/ExecutorScheduler$ExecutorTrackedRunnable";
  private static final String ON_VIRTUAL = "reactor/core/scheduler/BoundedElasticThreadPerTaskScheduler$SchedulerTask";
  private static final String PUBLISH_ON = "reactor/core/publisher/FluxPublishOn$PublishOn*";
  private static final String EMIT_ON = "io/smallrye/mutiny/operators/multi/MultiEmitOnOp$MultiEmitOnProcessor";

  private static final Operand THREAD_FACTORY = THIS.own(
    POOL,
    "getThreadFactory",
    "java/util/concurrent/ThreadFactory"
  );
  private static final Operand WORKER_FACTORY = THIS.own(
    FORK_JOIN,
    "getFactory",
    FORK_JOIN + "$ForkJoinWorkerThreadFactory"
  );

  private static final String SUBMITTED = "Task submitted";
  private static final String SCHEDULED = "Task scheduled";

  // prettier-ignore
  static final Point[] ALL = {
    at("java/lang/Thread", "start(").atCallOf("java/lang/Thread.start0()V").startsThread("Thread started"),
    // VirtualThread calls it as it starts. Rewriting that class itself would slow every launch.
    at("java/lang/Thread", "setThreadContainer(").startsVirtualThread("Virtual thread started"),

    at(POOL, "execute" + RUNNABLE).meetsQueue(THIS.own(POOL, "getQueue", "java/util/concurrent/BlockingQueue")).onlyLate(),
    at(POOL, "execute" + RUNNABLE).schedules(local(1), QUEUED, SUBMITTED).madeBy(THREAD_FACTORY),
    at(POOL, "reject" + RUNNABLE).rejects(local(1), THIS.own(POOL, "getRejectedExecutionHandler", "java/util/concurrent/RejectedExecutionHandler")),
    at(POOL, "remove" + RUNNABLE).withdrawsIfTrue(local(1)),
    at(POOL, "drainQueue()Ljava/util/List;").withdrawsEach(),
    at(POOL + "$DiscardOldestPolicy", "rejectedExecution(").atCallOf("java/util/concurrent/BlockingQueue.poll()Ljava/lang/Object;").withdrawsResult(),
    at(POOL, "runWorker(").atCallOf(RUN).takesReceiver().onlyEarly(),
    at(POOL, BEFORE_EXECUTE).takes(local(2)).onlyLate(),
    at(POOL + "$Worker", "unlock(").idles().onlyLate(),
    at("java/util/concurrent/ScheduledThreadPoolExecutor", "delayedExecute(L").schedules(local(1), REPEATED, SCHEDULED).madeBy(THREAD_FACTORY),
    at("java/util/Timer", "sched(L").schedules(local(1), REPEATED, SCHEDULED).onlyEarly(),
    at("java/util/TimerThread", "mainLoop(").atCallOf("java/util/TimerTask.run()V").takesReceiver().onlyEarly(),

    at("java/util/concurrent/ForkJoinTask", "fork(").schedules(THIS, QUEUED, "Task forked"),
    at("java/util/concurrent/ForkJoinTask", "reinitialize(").withdraws(THIS),
    at("java/util/concurrent/ForkJoinTask", "doExec(").runs(THIS),
    at(FORK_JOIN, "externalPush(" + FORK_JOIN_TASK).schedules(local(1), QUEUED, SUBMITTED).madeBy(WORKER_FACTORY),
    at(FORK_JOIN, "externalSubmit(" + FORK_JOIN_TASK).schedules(local(1), QUEUED, SUBMITTED).madeBy(WORKER_FACTORY),
    at(FORK_JOIN, "poolSubmit(Z" + FORK_JOIN_TASK).schedules(local(2), QUEUED, SUBMITTED).madeBy(WORKER_FACTORY),
    at(FORK_JOIN, "scheduleDelayedTask(L").schedules(local(1), REPEATED, SCHEDULED).madeBy(WORKER_FACTORY),

    at(FUTURE + "$UniCompletion", "<init>(").schedules(THIS, KEPT, "Stage attached").alwaysSoNamed(),
    at(FUTURE + "$Uni*", "tryFire(").runs(THIS),
    at(FUTURE + "$Bi*", "tryFire(").runs(THIS),
    at(FUTURE + "$Or*", "tryFire(").runs(THIS),

    // Spring's pools override beforeExecute, and call this instead.
    at("org/springframework/scheduling/concurrent/ExecutorConfigurationSupport", BEFORE_EXECUTE).takes(local(2)).onlyLate(),
    at(TOMCAT, "executeInternal" + RUNNABLE).schedules(local(1), QUEUED, SUBMITTED),
    at(TOMCAT, "reject" + RUNNABLE).withdraws(local(1)),
    at(TOMCAT, "runWorker(").atCallOf(RUN).takesReceiver().onlyEarly(),
    at(TOMCAT, BEFORE_EXECUTE).takes(local(2)).onlyLate(),
    at(TOMCAT + "$Worker", "unlock(").idles().onlyLate(),

    at(JBOSS + "$Task", "<init>(").schedules(THIS, KEPT, SUBMITTED),
    at(JBOSS + "$Task", "run()").runs(THIS),
    at(JBOSS + "$AbstractScheduledFuture", "<init>(").schedules(THIS, REPEATED, SCHEDULED),
    at(JBOSS + "$AbstractScheduledFuture", "run()").runs(THIS),

    at(NETTY + "SingleThreadEventExecutor", "addTask" + RUNNABLE).schedules(local(1), QUEUED, "Handed to an event loop"),
    at(NETTY + "ScheduledFutureTask", "<init>(").schedules(THIS, REPEATED, SCHEDULED),
    at(NETTY + "AbstractEventExecutor", "runTask" + RUNNABLE).runsFromQueue(local(0)),

    // These keep queues of their own, so that one task of the pool beneath runs the tasks of many callers.
    at(VERTX_QUEUE, "execute(Ljava/lang/Runnable;").schedules(local(1), QUEUED, SUBMITTED),
    at(VERTX_QUEUE, "run()").atCallOf(RUN).takesReceiver(),
    at(TRAMPOLINED, "<init>(").schedules(THIS, KEPT, SUBMITTED),
    at(TRAMPOLINED, "run()").runs(THIS),
    at(ON_VIRTUAL, "<init>(").schedules(THIS, REPEATED, SUBMITTED),
    at(ON_VIRTUAL, "run()").runs(THIS),
    // One run passes on the items of many senders. Only the subscription is true for all of them.
    at(PUBLISH_ON, "<init>(").schedules(THIS, REPEATED, "Flux subscribed").alwaysSoNamed(),
    at(PUBLISH_ON, "run()").runs(THIS),
    at(EMIT_ON, "<init>(").schedules(THIS, REPEATED, "Multi subscribed").alwaysSoNamed(),
    at(EMIT_ON, "run()").runs(THIS),

    // A coroutine is known by its context, which all of its continuations share. A scope in it has one of its own.
    at("kotlinx/coroutines/AbstractCoroutine", "start(Lkotlinx/coroutines/CoroutineStart;").schedules(contextOf(THIS), REPEATED, "Coroutine started").alwaysSoNamed(),
    at("kotlinx/coroutines/internal/ScopeCoroutine", "<init>(Lkotlin/coroutines/CoroutineContext;Lkotlin/coroutines/Continuation;)").continues(contextOf(THIS), contextOf(local(2))),
    at("kotlin/coroutines/jvm/internal/BaseContinuationImpl", "resumeWith(").runs(contextOf(THIS)),
  };

  /** What schedules through the rows above. The innermost such frame names the hop. */
  static final String[][] NAMES = {
    { "org.springframework.aop.interceptor.AsyncExecution", "@Async method called" },
    { "reactor.core.", "Scheduled by Reactor" },
    { "io.smallrye.mutiny.", "Scheduled by Mutiny" },
    { "io.vertx.core.", "Scheduled by Vert.x" },
    { "java.util.stream.", "Forked by a parallel stream" },
  };

  /** These start a pool's worker. Whoever happens to cause that has not asked for all that the worker will do. */
  static final String[] WORKER_STARTS = {
    "java.util.concurrent.ThreadPoolExecutor.addWorker",
    "java.util.concurrent.ForkJoinPool.startDelayScheduler",
    "java.util.Timer.<init>",
    "java.awt.EventQueue.initDispatchThread",
    "jdk.internal.net.http.HttpClientImpl.start",
    "sun.nio.ch.AsynchronousChannelGroupImpl.start",
    "org.apache.tomcat.util.threads.ThreadPoolExecutor.addWorker",
    "org.apache.tomcat.util.net.NioEndpoint.startInternal",
    "org.apache.tomcat.util.net.AbstractEndpoint.startAcceptorThread",
    "org.eclipse.jetty.util.thread.QueuedThreadPool.startThread",
    "org.jboss.threads.EnhancedQueueExecutor.doStartThread",
    "io.netty.util.concurrent.SingleThreadEventExecutor.doStartThread",
    "io.netty.util.concurrent.GlobalEventExecutor.startThread",
    "io.netty.util.HashedWheelTimer.start",
    "kotlinx.coroutines.scheduling.CoroutineScheduler.createNewWorker",
    "kotlinx.coroutines.DefaultExecutor.createThreadSync",
  };

  static final String[] JDK = { "java.", "jdk.", "sun.", "com.sun.proxy." };

  /** The frames between a program's call and the capture point, besides the JDK's. They are left out. */
  static final String[] MACHINERY = {
    "org.springframework.aop.",
    "org.springframework.core.task.",
    "org.springframework.scheduling.",
    "org.springframework.util.concurrent.",
    "org.apache.tomcat.util.threads.",
    "org.eclipse.jetty.util.thread.",
    "org.jboss.threads.",
    "io.netty.util.",
    "io.vertx.core.",
    "io.smallrye.mutiny.",
    "io.smallrye.context.",
    "io.quarkus.runtime.util.",
    "io.quarkus.vertx.core.runtime.",
    "io.quarkus.virtual.threads.",
    "reactor.core.",
    "kotlin.",
    "kotlinx.coroutines.",
  };

  /** In the names of the proxies through which an @Async method is called. */
  static final String PROXY_MARK = "SpringCGLIB$$";

  private Points() {}

  private static Operand contextOf(Operand continuation) {
    return continuation.asked("kotlin/coroutines/Continuation", "getContext", "kotlin/coroutines/CoroutineContext");
  }
}
