// Package deploy runs or checks the Compose and Kubernetes files and the image.
package deploy
