package project

// Version is the program's version. A test keeps it equal to that in FyneApp.toml.
const Version = "0.3.0"
