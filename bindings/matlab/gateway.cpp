// The one MEX function of the falc package. It moves values between the interpreter and falcx, and knows no operation.
//   [solves, failure] = gateway(library, operation, pairs, notify, wanted)
// pairs is a cell of names and values, notify is [] or a function of the progress, and wanted is [] or the fields to
// give. It is C++ because both interpreters unwind by exceptions, which must neither cross the library nor leak its
// result.
#include <algorithm>
#include <cstring>
#include <exception>
#include <list>
#include <memory>
#include <string>
#include <vector>

#include "falcx.h"
#include "mex.h"

#ifdef HAVE_OCTAVE
#include "quit.h"
#endif
#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace {

struct Failure {
    std::string identifier;
    std::string message;
};

// Loading

struct Library {
    decltype(&falcx_call) call;
    decltype(&falcx_free) free;
    bool (*is_interrupted)(); // MATLAB's undocumented test for Ctrl-C, where it can be found
};

#ifdef _WIN32
void *open_library(const std::string &path) {
    std::wstring wide(path.size() + 1, 0);
    MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, &wide[0], static_cast<int>(wide.size()));
    // Once the core is loaded, the library finds it by name.
    LoadLibraryW((wide.substr(0, wide.find_last_of(L"\\/") + 1) + L"falc_core.dll").c_str());
    return LoadLibraryW(wide.c_str());
}

std::string loader_error() {
    return "error " + std::to_string(GetLastError());
}

void *symbol(void *library, const char *name) {
    return reinterpret_cast<void *>(GetProcAddress(library ? HMODULE(library) : GetModuleHandleA("libut.dll"), name));
}
#else
void *open_library(const std::string &path) {
    return dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
}

std::string loader_error() {
    return dlerror();
}

void *symbol(void *library, const char *name) {
    return dlsym(library ? library : RTLD_DEFAULT, name);
}
#endif

// The library is never closed, since its runtime cannot be unloaded. The gateway itself may be cleared.
Library load(const std::string &path) {
    void *library = open_library(path);
    if (!library) {
        throw Failure{"falc:library", path + " could not be loaded: " + loader_error()};
    }
    auto version = reinterpret_cast<decltype(&falcx_version)>(symbol(library, "falcx_version"));
    if (!version || version() != FALCX_VERSION) {
        throw Failure{"falc:library", path + " is from another release than the gateway. Run falc.build."};
    }
    return {reinterpret_cast<decltype(&falcx_call)>(symbol(library, "falcx_call")),
            reinterpret_cast<decltype(&falcx_free)>(symbol(library, "falcx_free")),
            reinterpret_cast<bool (*)()>(symbol(nullptr, "utIsInterruptPending"))};
}

// Arguments

std::string text_of(const mxArray *value) {
#ifdef HAVE_OCTAVE
    char *bytes = mxArrayToString(value);
#else
    char *bytes = mxArrayToUTF8String(value);
#endif
    std::string text = bytes ? bytes : "";
    mxFree(bytes);
    return text;
}

// The classes that the library reads and writes, in the order of their types from FALCX_FLOAT64 on.
const mxClassID classes[] = {mxDOUBLE_CLASS, mxSINGLE_CLASS, mxINT64_CLASS,  mxINT32_CLASS,
                             mxUINT16_CLASS, mxUINT8_CLASS,  mxLOGICAL_CLASS};

mxArray *converted(const char *function, const mxArray *value) {
    auto *input = const_cast<mxArray *>(value);
    mxArray *output = nullptr;
    mexCallMATLAB(1, &output, 1, &input, function);
    return output;
}

// The interpreter frees the arrays that are made here when the gateway returns.
class Arguments {
  public:
    const std::vector<falcx_value> &values() const {
        return values_;
    }

    void add_text(const std::string &name, const std::string &text) {
        texts_.push_back(text);
        falcx_value &value = named(name, FALCX_TEXT);
        value.data = &texts_.back()[0];
        value.shape[0] = static_cast<int64_t>(text.size());
    }

    // [] takes the default, and a struct is a group.
    void add(const std::string &name, const mxArray *value) { // NOLINT(misc-no-recursion): names end at 32 bytes
        if (!value || (mxGetM(value) == 0 && mxGetN(value) == 0)) {
            return;
        }
        if (name.size() > FALCX_NAME_SIZE) {
            throw Failure{"falc:badInput", "There is no option '" + name + "'."};
        }
        if (mxIsChar(value) || mxIsClass(value, "string")) {
            add_text(name, text_of(mxIsChar(value) ? value : converted("char", value)));
        } else if (mxIsStruct(value) && mxGetNumberOfElements(value) == 1) {
            for (int k = 0; k < mxGetNumberOfFields(value); k++) {
                add(name + "." + mxGetFieldNameByNumber(value, k), mxGetFieldByNumber(value, 0, k));
            }
        } else if (!mxIsNumeric(value) && !mxIsLogical(value)) {
            throw Failure{"falc:badInput",
                          name + " must hold numbers, and its class is " + mxGetClassName(value) + "."};
        } else if (mxIsSparse(value)) {
            add_sparse(name, value);
        } else {
            add_dense(name, value);
        }
    }

  private:
    std::vector<falcx_value> values_;
    std::list<std::string> texts_;

    falcx_value &named(const std::string &name, int32_t type) {
        values_.emplace_back();
        name.copy(values_.back().name, FALCX_NAME_SIZE);
        values_.back().type = type;
        return values_.back();
    }

    void add_dense(const std::string &name, const mxArray *array) {
        if (std::count(std::begin(classes), std::end(classes), mxGetClassID(array)) == 0) {
            array = converted("double", array);
        }
        const auto place = std::find(std::begin(classes), std::end(classes), mxGetClassID(array)) - std::begin(classes);
        falcx_value &value = named(name, FALCX_FLOAT64 + static_cast<int32_t>(place));
        value.data = mxGetData(array);
        value.axes = static_cast<int32_t>(mxGetNumberOfDimensions(array));
        auto stride = static_cast<int64_t>(mxGetElementSize(array));
        for (int axis = 0; axis < value.axes && axis < FALCX_MOST_AXES; axis++) {
            value.shape[axis] = static_cast<int64_t>(mxGetDimensions(array)[axis]);
            value.strides[axis] = stride;
            stride *= value.shape[axis];
        }
        if (mxIsComplex(array)) {
            falcx_value imaginary = value;
            (name + ".imaginary").copy(imaginary.name, FALCX_NAME_SIZE);
            imaginary.data = mxGetImagData(array);
            values_.push_back(imaginary);
        }
    }

    void add_sparse(const std::string &name, const mxArray *matrix) {
        auto *input = const_cast<mxArray *>(matrix);
        mxArray *found[3] = {};
        mexCallMATLAB(3, found, 1, &input, "find");
        add_dense(name + ".shape", converted("size", matrix));
        add_dense(name + ".rows", found[0]);
        add_dense(name + ".columns", found[1]);
        add_dense(name + ".values", found[2]);
    }
};

// Results

mxArray *text_from(const std::string &bytes) {
#ifdef HAVE_OCTAVE
    return mxCreateString(bytes.c_str());
#else
    mxArray *inputs[] = {mxCreateNumericMatrix(1, bytes.size(), mxUINT8_CLASS, mxREAL), mxCreateString("UTF-8")};
    bytes.copy(static_cast<char *>(mxGetData(inputs[0])), bytes.size());
    mxArray *text = nullptr;
    mexCallMATLAB(1, &text, 2, inputs, "native2unicode");
    return text;
#endif
}

mxArray *lines_from(const char *text) {
    const auto count = static_cast<mwSize>(std::count(text, text + std::strlen(text), '\n'));
    mxArray *lines = mxCreateCellMatrix(count, 1);
    for (mwIndex k = 0; k < count; k++) {
        const char *end = std::strchr(text, '\n');
        mxSetCell(lines, k, text_from(std::string(text, end)));
        text = end + 1;
    }
    return lines;
}

template <size_t Size> void gather(const falcx_value &value, const mwSize *shape, char *to) {
    for (mwSize line = 0; line < shape[1] * shape[2] * shape[3]; line++) {
        const char *from = static_cast<const char *>(value.data) + (line % shape[1] * value.strides[1]) +
                           (line / shape[1] % shape[2] * value.strides[2]) +
                           (line / shape[1] / shape[2] * value.strides[3]);
        if (value.strides[0] == Size) {
            std::memcpy(to, from, shape[0] * Size);
            to += shape[0] * Size;
            continue;
        }
        for (mwSize k = 0; k < shape[0]; k++, to += Size) {
            std::memcpy(to, from + (k * value.strides[0]), Size);
        }
    }
}

mxArray *new_array(int32_t type, mwSize axes, mwSize *shape, bool is_complex) {
    if (type == FALCX_BOOL) {
        return mxCreateLogicalArray(axes, shape);
    }
#ifdef HAVE_OCTAVE
    // Octave copies an array that a MEX function made when it is returned, but not one of its own making.
    const mwSize many_cells = 1 << 14;
    if (type == FALCX_FLOAT64 && !is_complex && axes == 2 && shape[0] * shape[1] >= many_cells) {
        mxArray *lengths[] = {mxCreateDoubleScalar(static_cast<double>(shape[0])),
                              mxCreateDoubleScalar(static_cast<double>(shape[1]))};
        mxArray *zeros = nullptr;
        mexCallMATLAB(1, &zeros, 2, lengths, "zeros");
        return zeros;
    }
#endif
    return mxCreateUninitNumericArray(axes, shape, classes[type - FALCX_FLOAT64], is_complex ? mxCOMPLEX : mxREAL);
}

// For this language the library gives only doubles, singles and logicals.
mxArray *array_from(const falcx_value &value, const falcx_value *imaginary) {
    mwSize shape[FALCX_MOST_AXES] = {1, 1, 1, 1};
    std::copy_n(value.shape, value.axes, shape);
    mxArray *array = new_array(value.type, std::max(value.axes, 2), shape, imaginary != nullptr);
    if (mxIsEmpty(array)) {
        return array;
    }
    const auto copy = value.type == FALCX_FLOAT64   ? gather<sizeof(double)>
                      : value.type == FALCX_FLOAT32 ? gather<sizeof(float)>
                                                    : gather<1>;
    copy(value, shape, static_cast<char *>(mxGetData(array)));
    if (imaginary) {
        copy(*imaginary, shape, static_cast<char *>(mxGetImagData(array)));
    }
    return array;
}

mxArray *value_from(const falcx_value &value, const falcx_value *imaginary) {
    switch (value.type) {
    case FALCX_NONE:
        return mxCreateDoubleMatrix(0, 0, mxREAL);
    case FALCX_NUMBER:
    case FALCX_COUNT:
        return mxCreateDoubleScalar(value.number);
    case FALCX_FLAG:
        return mxCreateLogicalScalar(value.number != 0);
    case FALCX_TEXT:
        return text_from(static_cast<const char *>(value.data));
    case FALCX_LINES:
        return lines_from(static_cast<const char *>(value.data));
    default:
        return array_from(value, imaginary);
    }
}

mxArray *empty_struct() {
    return mxCreateStructMatrix(1, 1, 0, nullptr);
}

void set_field(mxArray *group, const char *name, mxArray *value) {
    mxSetFieldByNumber(group, 0, mxAddField(group, name), value);
}

bool is_wanted(const mxArray *wanted, const char *name) {
    for (size_t k = 0; k < mxGetNumberOfElements(wanted); k++) {
        if (text_of(mxGetCell(wanted, static_cast<mwIndex>(k))) == name) {
            return true;
        }
    }
    return mxIsEmpty(wanted);
}

// The fields from the next one on whose names have this prefix. A group's members, and an array's two parts, are
// adjacent. NOLINTNEXTLINE(misc-no-recursion): as deep as a name has dots
mxArray *struct_from(const falcx_value *&next, const falcx_value *end, const std::string &prefix,
                     const mxArray *wanted) {
    mxArray *group = empty_struct();
    while (next != end && std::strncmp(next->name, prefix.c_str(), prefix.size()) == 0) {
        const std::string name = next->name;
        const size_t dot = name.find('.', prefix.size());
        const std::string member = name.substr(prefix.size(), dot - prefix.size());
        if (prefix.empty() && !is_wanted(wanted, member.c_str())) {
            next++;
        } else if (dot != std::string::npos) {
            set_field(group, member.c_str(), struct_from(next, end, name.substr(0, dot + 1), wanted));
        } else {
            const bool is_complex = next + 1 != end && name + ".imaginary" == next[1].name;
            set_field(group, member.c_str(), value_from(*next, is_complex ? next + 1 : nullptr));
            next += is_complex ? 2 : 1;
        }
    }
    return group;
}

mxArray *solves_from(const falcx_result *first, const mxArray *wanted) {
    mwSize count = 0;
    for (const falcx_result *result = first; result; result = result->next) {
        count++;
    }
    mxArray *solves = mxCreateCellMatrix(1, count);
    for (mwIndex k = 0; k < count; k++, first = first->next) {
        const falcx_value *next = first->fields;
        mxSetCell(solves, k, struct_from(next, next + first->count, "", wanted));
    }
    return solves;
}

// Callbacks

struct Watch {
    const Library &library;
    const mxArray *notify;
    std::exception_ptr thrown;

    // Whatever the interpreter throws stops the solve, and is thrown again once the library has returned.
    template <typename Question> int32_t stops_on(Question question) noexcept {
        try {
            return question() ? 1 : 0;
        } catch (...) {
            thrown = std::current_exception();
            return 1;
        }
    }
};

int32_t on_progress(const falcx_progress *state, void *context) {
    auto &watch = *static_cast<Watch *>(context);
    return watch.stops_on([&] {
        const mwSize count = sizeof *state / sizeof(double);
        mxArray *inputs[] = {const_cast<mxArray *>(watch.notify), mxCreateDoubleMatrix(1, count, mxREAL)};
        std::memcpy(mxGetData(inputs[1]), state, sizeof *state);
        mxArray *answer = nullptr;
        mexCallMATLAB(1, &answer, 2, inputs, "feval");
        if (mxIsStruct(answer)) {
            throw Failure{text_of(mxGetField(answer, 0, "identifier")), text_of(mxGetField(answer, 0, "message"))};
        }
        const bool stops = mxIsLogicalScalarTrue(answer);
        mxDestroyArray(inputs[1]);
        mxDestroyArray(answer);
        return stops;
    });
}

int32_t on_cancel(void *context) {
    auto &watch = *static_cast<Watch *>(context);
    return watch.stops_on([&] {
#ifdef HAVE_OCTAVE
        OCTAVE_QUIT;
#endif
        if (watch.library.is_interrupted && watch.library.is_interrupted()) {
            throw Failure{"falc:cancelled", "The solve was interrupted."};
        }
        return false;
    });
}

mxArray *run(const mxArray *const *inputs) {
    static const Library library = load(text_of(inputs[0]));
    Arguments arguments;
    arguments.add_text("language", "matlab");
    for (mwIndex k = 0; k + 1 < static_cast<mwIndex>(mxGetNumberOfElements(inputs[2])); k += 2) {
        arguments.add(text_of(mxGetCell(inputs[2], k)), mxGetCell(inputs[2], k + 1));
    }

    Watch watch{library, inputs[3], nullptr};
    const falcx_callbacks callbacks = {mxIsEmpty(inputs[3]) ? nullptr : on_progress, on_cancel, nullptr, &watch};
    const auto count = static_cast<int32_t>(arguments.values().size());
    const std::unique_ptr<falcx_result, decltype(library.free)> result(
        library.call(text_of(inputs[1]).c_str(), arguments.values().data(), count, &callbacks), library.free);
    if (watch.thrown) {
        std::rethrow_exception(watch.thrown);
    }
    if (!result) {
        throw Failure{"falc:noMemory", "There is no memory left for a result."};
    }
    if (result->error != FALCX_OK) {
        const char *const identifiers[] = {"falc:badInput", "falc:noFile", "falc:noMemory", "falc:cancelled",
                                           "falc:failure"};
        throw Failure{identifiers[result->error - FALCX_BAD_INPUT], result->message};
    }
    return solves_from(result.get(), inputs[4]);
}

} // namespace

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    const int input_count = 5;
    if (nlhs != 2 || nrhs != input_count || !mxIsCell(prhs[2])) {
        mexErrMsgIdAndTxt("falc:library", "Only the falc package calls this function.");
        return;
    }
    try {
        plhs[0] = run(prhs);
        plhs[1] = mxCreateDoubleMatrix(0, 0, mxREAL);
    } catch (const Failure &failure) {
        plhs[0] = mxCreateCellMatrix(0, 0);
        plhs[1] = empty_struct();
        set_field(plhs[1], "identifier", mxCreateString(failure.identifier.c_str()));
        set_field(plhs[1], "message", text_from(failure.message));
    }
}
