package sysdialog

import (
	"errors"
	"os"
	"strings"

	"github.com/rymdport/portal/filechooser"

	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// Show asks the desktop's portal.
func Show(r kit.FileRequest) (string, error) {
	if os.Getenv("DBUS_SESSION_BUS_ADDRESS") == "" { // the library would start a bus of its own
		return "", errors.ErrUnsupported
	}

	var uris []string
	var err error
	if r.Saving {
		uris, err = filechooser.SaveFile("", r.Title, &filechooser.SaveFileOptions{Filters: filters(r), CurrentFolder: r.Folder, CurrentName: r.Name})
	} else {
		uris, err = filechooser.OpenFile("", r.Title, &filechooser.OpenFileOptions{Filters: filters(r), CurrentFolder: r.Folder})
	}
	if err != nil || len(uris) == 0 {
		return "", err
	}
	return strings.TrimPrefix(uris[0], "file://"), nil
}

func filters(r kit.FileRequest) []*filechooser.Filter {
	if len(r.Extensions) == 0 {
		return nil
	}
	fitting := &filechooser.Filter{Name: strings.Join(r.Extensions, " ")}
	for _, ext := range r.Extensions {
		fitting.Rules = append(fitting.Rules, filechooser.Rule{Pattern: "*" + ext}, filechooser.Rule{Pattern: "*" + strings.ToUpper(ext)})
	}
	all := &filechooser.Filter{Name: say.Text("All files"), Rules: []filechooser.Rule{{Pattern: "*"}}}
	return []*filechooser.Filter{fitting, all}
}
