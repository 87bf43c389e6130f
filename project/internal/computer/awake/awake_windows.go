package awake

import (
	"cmp"
	"unsafe"

	"golang.org/x/sys/windows"
)

// The kinds of POWER_REQUEST_TYPE.
const (
	systemRequired    = 1
	executionRequired = 3 // with Modern Standby, programs are held while the screen is off
)

var (
	kernel        = windows.NewLazySystemDLL("kernel32.dll")
	createRequest = kernel.NewProc("PowerCreateRequest")
	setRequest    = kernel.NewProc("PowerSetRequest")
)

// reasonContext is REASON_CONTEXT with a simple string.
type reasonContext struct {
	version, flags uint32
	text           *uint16
	_              [2]uintptr // the rest of its union
}

// ask makes a power request, which lasts while its handle is open.
func ask() (release func(), err error) {
	const simpleString = 1

	err = cmp.Or(createRequest.Find(), setRequest.Find())
	if err != nil {
		return nil, err
	}
	why := reasonContext{flags: simpleString, text: windows.StringToUTF16Ptr(reason)}
	handle, _, err := createRequest.Call(uintptr(unsafe.Pointer(&why)))
	if windows.Handle(handle) == windows.InvalidHandle {
		return nil, err
	}

	release = func() { _ = windows.CloseHandle(windows.Handle(handle)) }
	worked, _, err := setRequest.Call(handle, systemRequired)
	if worked == 0 {
		release()
		return nil, err
	}
	_, _, _ = setRequest.Call(handle, executionRequired) // older systems lack it, and do not need it
	return release, nil
}
