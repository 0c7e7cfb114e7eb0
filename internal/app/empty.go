package app

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/alecthomas/kong"
)

// CheckEmptySettings finds those that an unset variable has left empty, and that would choose other data than was meant.
func CheckEmptySettings(line *kong.Context) error {
	mongodb, data, config := settingOf(line, "mongodb"), settingOf(line, "data"), settingOf(line, "config")
	namesFolder := data.isGiven && !data.isEmpty
	switch {
	case mongodb.isEmpty && mongodb.isFlag && !namesFolder:
		return errors.New("--mongodb is empty; give it a URI, or for the embedded store leave it out or give --data a folder")
	case mongodb.isEmpty && data.isEmpty:
		fmt.Fprintln(os.Stderr, "The name of the data's folder is empty, so the embedded store is in the current one.")
	case mongodb.isEmpty && mongodb.isGiven:
		fmt.Fprintln(os.Stderr, "The address of MongoDB is empty, so the data is in the embedded store.")
	}
	if config.isEmpty && config.isGiven {
		fmt.Fprintln(os.Stderr, "The name of the tenants file is empty, so none is read.")
	}
	return nil
}

// setting is given by its flag or by its variable. It is the zero value if the command has no such flag.
type setting struct{ isFlag, isGiven, isEmpty bool }

func settingOf(line *kong.Context, name string) setting {
	flags := line.Flags()
	i := slices.IndexFunc(flags, func(f *kong.Flag) bool { return f.Name == name })
	if i < 0 {
		return setting{}
	}
	isFlag := slices.ContainsFunc(line.Path, func(p *kong.Path) bool { return p.Flag == flags[i] })
	isVariable := slices.ContainsFunc(flags[i].Envs, func(name string) bool {
		_, isSet := os.LookupEnv(name)
		return isSet
	})
	return setting{isFlag: isFlag, isGiven: isFlag || isVariable, isEmpty: flags[i].Target.IsZero()}
}
