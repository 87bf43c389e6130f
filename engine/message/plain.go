package message

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// appendPlain is fmt.Appendf for a text that has only %s and %d. That is most findings, and a long log has millions.
func appendPlain(b []byte, format string, args []any) (worded []byte, isPlain bool) {
	for _, arg := range args {
		at := strings.IndexByte(format, '%')
		if at < 0 || at == len(format)-1 {
			return nil, false
		}
		b = append(b, format[:at]...)
		b, isPlain = appendArgument(b, format[at+1], arg)
		if !isPlain {
			return nil, false
		}
		format = format[at+2:]
	}
	return append(b, format...), !strings.Contains(format, "%")
}

func appendArgument(b []byte, verb byte, arg any) (worded []byte, isPlain bool) {
	switch arg.(type) {
	case fmt.Formatter, error:
		return nil, false
	}

	value := reflect.ValueOf(arg)
	stringer, isStringer := arg.(fmt.Stringer)
	switch {
	case verb == 'd' && value.CanUint():
		return strconv.AppendUint(b, value.Uint(), 10), true
	case verb == 'd' && value.CanInt():
		return strconv.AppendInt(b, value.Int(), 10), true
	case verb != 's' || value.Kind() == reflect.Pointer: // which may be nil
		return nil, false
	case isStringer:
		return append(b, stringer.String()...), true
	case value.Kind() == reflect.String:
		return append(b, value.String()...), true
	}
	return nil, false
}
