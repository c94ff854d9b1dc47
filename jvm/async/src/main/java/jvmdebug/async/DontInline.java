package jvmdebug.async;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Keeps a slow path out of the program's hot methods, which would otherwise take long to compile, and again after each
 * pause. The build renames it to the JDK's own annotation, which HotSpot obeys in classes of the bootstrap loader.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@interface DontInline {}
