package trace

import "probe101/engine/message"

// The changes of the computer itself, in either protocol. They have no direction.
const (
	// Paused begins a time in which the computer stood still. Its detail is how long that was.
	// The frames up to Resumed piled up meanwhile, and have the times at which they were read.
	Paused  Change = "paused"
	Resumed Change = "resumed"
	// ClockSet is a step of the computer's clock. Its detail is by how much.
	ClockSet Change = "clock-set"
	// Dropped is packets of a watched network that the computer had no room for. Its detail is their number.
	Dropped Change = "dropped"
)

// IsOfComputer reports a notice that concerns this computer, and not the line.
func (e *Entry) IsOfComputer() bool {
	change, _ := e.Change()
	return change == Paused || change == Resumed || change == ClockSet || change == Dropped
}

func computerText(e *Entry) message.Text {
	change, detail := e.Change()
	switch change {
	case Paused:
		return message.New("This computer stood still for %s", detail)
	case Dropped:
		return message.New("Packets that this computer has dropped: %s", detail)
	case Resumed:
		return "This computer runs again. The frames since its pause may be old, and were not answered"
	}
	return message.New("This computer's clock was set by %s", detail)
}
