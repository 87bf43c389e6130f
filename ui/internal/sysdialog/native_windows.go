package sysdialog

import (
	"fmt"
	"runtime"
	"strings"
	"unicode/utf16"
	"unsafe"

	"github.com/TheTitanrain/w32"
	"golang.org/x/sys/windows"

	"probe101/ui/internal/kit"
)

// Show asks the system. With its owner, the dialog cannot hide behind the window.
func Show(r kit.FileRequest) (string, error) {
	runtime.LockOSThread() // the dialog belongs to the thread that opened it
	defer runtime.UnlockOSThread()

	path := make([]uint16, windows.MAX_LONG_PATH)
	copy(path[:len(path)-1], terminated(r.Name))
	request := w32.OPENFILENAME{
		Owner:      w32.HWND(r.Owner),
		File:       &path[0],
		MaxFile:    uint32(len(path)),
		InitialDir: &terminated(r.Folder)[0],
		Title:      &terminated(r.Title)[0],
		Filter:     &terminated(filters(r))[0],
		Flags:      w32.OFN_NOCHANGEDIR | w32.OFN_FILEMUSTEXIST,
	}
	request.StructSize = uint32(unsafe.Sizeof(request))

	ask := w32.GetOpenFileName
	if r.Saving {
		ask = w32.GetSaveFileName
		request.Flags = w32.OFN_NOCHANGEDIR | w32.OFN_OVERWRITEPROMPT
	}
	if ask(&request) {
		return windows.UTF16ToString(path), nil
	}
	if code := w32.CommDlgExtendedError(); code != 0 {
		return "", fmt.Errorf("the file dialog failed with code %#x", code)
	}
	return "", nil
}

// filters are pairs of a title and a pattern, each ended by a zero.
func filters(r kit.FileRequest) string {
	const all = "All files\x00*.*\x00"
	if len(r.Extensions) == 0 {
		return all
	}
	return strings.Join(r.Extensions, " ") + "\x00*" + strings.Join(r.Extensions, ";*") + "\x00" + all
}

func terminated(text string) []uint16 { return utf16.Encode([]rune(text + "\x00")) }
