package deploy

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	autoscalingv2 "k8s.io/api/autoscaling/v2"
	corev1 "k8s.io/api/core/v1"
	policyv1 "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"sigs.k8s.io/yaml"

	"boundless/bench/rig"
)

// decode reads a manifest as the API server would, refusing unknown and repeated fields.
func decode[T runtime.Object](t *testing.T, name string) T {
	t.Helper()
	types := runtime.NewScheme()
	builder := runtime.NewSchemeBuilder(appsv1.AddToScheme, autoscalingv2.AddToScheme, corev1.AddToScheme, policyv1.AddToScheme)
	must(t, builder.AddToScheme(types))
	object, _, err := serializer.NewCodecFactory(types, serializer.EnableStrict).UniversalDeserializer().Decode(readFile(t, "../../deploy/kubernetes/"+name), nil, nil)
	typed, ok := object.(T)
	if err != nil || !ok {
		t.Fatalf("%s: got %T, %v", name, object, err)
	}
	return typed
}

func TestKubernetesManifestsDecodeAndAgree(t *testing.T) {
	deployment := decode[*appsv1.Deployment](t, "deployment.yaml")
	service := decode[*corev1.Service](t, "service.yaml")
	autoscaler := decode[*autoscalingv2.HorizontalPodAutoscaler](t, "autoscaler.yaml")
	budget := decode[*policyv1.PodDisruptionBudget](t, "disruption-budget.yaml")
	var kustomization struct {
		APIVersion, Kind string
		Resources        []string
		Images           []struct{ Name, NewName, NewTag string }
	}
	must(t, yaml.UnmarshalStrict(readFile(t, "../../deploy/kubernetes/kustomization.yaml"), &kustomization))

	pod := deployment.Spec.Template
	container := pod.Spec.Containers[0]
	port, guard := container.Ports[0], container.SecurityContext
	dockerfile := string(readFile(t, "../../Dockerfile"))
	for claim, holds := range map[string]bool{
		"kustomize takes just these files": slices.Equal(kustomization.Resources, []string{"deployment.yaml", "service.yaml", "autoscaler.yaml", "disruption-budget.yaml"}),
		"kustomize renames the image":      kustomization.Images[0].Name == container.Image,
		"the deployment selects its pods":  maps.Equal(deployment.Spec.Selector.MatchLabels, pod.Labels),
		"the service selects the pods":     maps.Equal(service.Spec.Selector, pod.Labels),
		"the budget selects the pods":      maps.Equal(budget.Spec.Selector.MatchLabels, pod.Labels),
		"the service names the pod's port": service.Spec.Ports[0].TargetPort.StrVal == port.Name,
		"the image listens on that port":   port.ContainerPort == 8080 && strings.Contains(dockerfile, "BOUNDLESS_ADDR=:8080"),
		"the autoscaler owns the replicas": autoscaler.Spec.ScaleTargetRef.Name == deployment.Name && deployment.Spec.Replicas == nil,
		"there is always a second replica": *autoscaler.Spec.MinReplicas >= 2,
		"a rollout takes none away":        deployment.Spec.Strategy.RollingUpdate.MaxUnavailable.IntValue() == 0,
		"CPU and memory are limited":       !container.Resources.Limits.Cpu().IsZero() && !container.Resources.Limits.Memory().IsZero(),
		"the pod is locked down": *pod.Spec.SecurityContext.RunAsNonRoot && *guard.ReadOnlyRootFilesystem &&
			!*guard.AllowPrivilegeEscalation && slices.Contains(guard.Capabilities.Drop, "ALL"),
	} {
		if !holds {
			t.Errorf("it is not so that %s", claim)
		}
	}

	server, err := newRig(t).Server()
	must(t, err)
	for _, probe := range []*corev1.Probe{container.ReadinessProbe, container.LivenessProbe} {
		if _, err := rig.Get(server.URL + probe.HTTPGet.Path); err != nil || probe.HTTPGet.Port.StrVal != port.Name {
			t.Errorf("probe %v: %v", probe.HTTPGet, err)
		}
	}
}

func TestComposeMountsAndHostsExist(t *testing.T) {
	var compose struct {
		Services map[string]struct{ Volumes []string }
	}
	must(t, yaml.Unmarshal(readFile(t, "../../deploy/compose/compose.yaml"), &compose))
	var mounted string
	for _, service := range compose.Services {
		for _, volume := range service.Volumes {
			if source, _, _ := strings.Cut(volume, ":"); strings.HasPrefix(source, "./") {
				text := readFile(t, filepath.Join("../../deploy/compose", source))
				mounted += string(text)
				if filepath.Ext(source) != ".cfg" {
					must(t, yaml.UnmarshalStrict(text, new(any)))
				}
			}
		}
	}
	for _, address := range []string{"replica1:8080", "replica2:8080", "haproxy:8404", "prometheus:9090"} {
		host, _, _ := strings.Cut(address, ":")
		if _, ok := compose.Services[host]; !ok || !strings.Contains(mounted, address) {
			t.Errorf("%s: want a service of that name, and a mounted file that uses it", address)
		}
	}
}
