\name{build_command}
\alias{build_command}
\title{Build the homsense command}
\description{
The package runs the \code{homsense} command. It takes the first that it finds: the one that the environment variable
\env{HOMSENSE_BINARY} names, its own if it was installed from a checkout with Go at hand, one on the path, or the one that this function builds.
}
\usage{build_command(checkout)}
\arguments{\item{checkout}{The folder of the project's source. Go must be on the path.}}
\value{The command's path, invisibly. It is in the user's cache folder for the package.}
