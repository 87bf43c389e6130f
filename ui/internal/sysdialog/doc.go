// Package sysdialog shows the desktop's own dialogs for opening and saving. They give a path, and touch no file.
package sysdialog
