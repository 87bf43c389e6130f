// Package desktop starts the real window. It alone imports Fyne's drivers,
// which need cgo, and the build tag nogui leaves them out.
package desktop
