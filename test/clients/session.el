;;; A session in dap-mode, by the commands that a person would use.  -*- lexical-binding: t -*-
;; It prints what Emacs shows.  The set-up and the program's file come from the environment.

(defun until (is-done)
  (while (not (funcall is-done)) (accept-process-output nil 0.05)))

(defun stop-after (command)
  "Run COMMAND, and print where the next stop puts the cursor."
  (let* (place
         (note (lambda (_) (setq place (format "%s:%d" (buffer-name) (line-number-at-pos))))))
    (add-hook 'dap-stack-frame-changed-hook note)
    (funcall command)
    (until (lambda () (and place (dap--debug-session-active-frame (dap--cur-session)))))
    (remove-hook 'dap-stack-frame-changed-hook note)
    (princ (format "stopped at %s\n" place))))

(defun ask (command &rest arguments)
  (apply #'dap-request (dap--cur-session) command arguments))

(defun frame-id ()
  (gethash "id" (dap--debug-session-active-frame (dap--cur-session))))

(load (getenv "SET_UP") nil t)
(require 'dap-mode)
(find-file (getenv "PROGRAM"))
(search-forward "int cents")
(dap-breakpoint-toggle)
(stop-after (lambda () (dap-debug (copy-tree (cdr (assoc "JVM: this file" dap-debug-template-configurations))))))
(stop-after (lambda () (dap-step-in (dap--cur-session))))
(stop-after (lambda () (dap-step-out (dap--cur-session))))
(stop-after (lambda () (dap-next (dap--cur-session))))

(let ((locals (car (append (gethash "scopes" (ask "scopes" :frameId (frame-id))) nil))))
  (seq-doseq (variable (gethash "variables" (ask "variables" :variablesReference (gethash "variablesReference" locals))))
    (princ (format "%s = %s\n" (gethash "name" variable) (gethash "value" variable)))))
(princ (format "evaluated %s\n"
               (gethash "result" (ask "evaluate" :frameId (frame-id)
                                      :expression "orders.stream().mapToInt(o -> o.total()).sum() + \" €\""))))

(let ((session (dap--cur-session)))
  (dap-breakpoint-delete-all)
  (dap-continue session (dap--debug-session-thread-id session))
  (until (lambda () (not (dap--session-running session))))
  (princ (with-current-buffer (dap--debug-session-output-buffer session) (buffer-string))))
