package line

import "go.bug.st/serial/enumerator"

// adapterNames gives the Device Manager's name of each port.
func adapterNames() map[string]string {
	details, _ := enumerator.GetDetailedPortsList() // the ports are then listed without names
	names := map[string]string{}
	for _, d := range details {
		names[d.Name] = d.Product
	}
	return names
}
